// To use it from a package, add a package line here, and put the file in that package's folder.

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;

/** Writes run.trace for envbench pick. Give each environment a Traced, and tell it what happens. */
public final class Traced {
  private static final Pattern UNSAFE = Pattern.compile("(?U)[\\s\\\\]"); // A space would split a name.
  private static final AtomicLong MADE = new AtomicLong();
  private static final PrintWriter OUT;

  // A stack overflow in the middle of a write would tear a line. So the interpreter only adds whole
  // lines to a queue, which takes no call, and a thread of our own writes them.
  private static final class Line {
    String text;
    volatile Line next;
  }

  private static Line newest = new Line();
  private static Line written = newest;

  private final long id = MADE.getAndIncrement();

  static {
    try {
      OUT = new PrintWriter("run.trace", StandardCharsets.UTF_8);
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
    OUT.println("envtrace 3");
    Thread writer = new Thread(() -> {
      while (true) {
        write();
        LockSupport.parkNanos(10_000_000);
      }
    });
    writer.setDaemon(true);
    writer.start();
    Runtime.getRuntime().addShutdownHook(new Thread(Traced::write));
  }

  /** The outermost scope if {@code parent} is null, and otherwise a scope inside that. */
  public Traced(Traced parent) {
    print(parent == null ? "new " : "scope ", parent);
  }

  /** A closure with these free variables. */
  public Traced(Traced parent, String[] free) {
    print("capture ", parent, free);
  }

  public void add(String... names) {
    print("add ", null, names);
  }

  /** Call it once for each read, on the scope that the code is running in. */
  public void lookup(String name) {
    print("lookup ", null, name);
  }

  /** The same for an assignment. */
  public void assign(String name) {
    print("assign ", null, name);
  }

  private void print(String verb, Traced parent, String... names) {
    StringBuilder text = new StringBuilder(verb).append(id);
    if (parent != null) text.append(' ').append(parent.id);
    for (String name : names) {
      String token = UNSAFE.matcher(name).replaceAll(c -> "\\\\" + c.group().codePointAt(0) + ";");
      text.append(' ').append(token.isEmpty() ? "\\" : token);
    }
    Line line = new Line();
    line.text = text.toString();
    synchronized (MADE) {
      newest.next = line;
      newest = line;
    }
  }

  private static synchronized void write() {
    for (; written.next != null; written = written.next) OUT.println(written.next.text);
    OUT.flush();
  }
}
