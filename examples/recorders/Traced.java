import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** Writes run.trace for envbench pick. Give each environment a Traced, and tell it what happens. */
final class Traced {
  private static final Pattern UNSAFE = Pattern.compile("(?U)[\\s\\\\]"); // A space would split a name.
  private static final PrintWriter OUT;
  private static long made;
  private final long id = made++;

  static {
    try {
      OUT = new PrintWriter("run.trace", StandardCharsets.UTF_8);
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
    OUT.println("envtrace 3");
    Runtime.getRuntime().addShutdownHook(new Thread(OUT::close));
  }

  /** The outermost scope if {@code parent} is null, and otherwise a scope inside that. */
  Traced(Traced parent) {
    print(parent == null ? "new " + id : "scope " + id + " " + parent.id);
  }

  /** A closure with these free variables. */
  Traced(Traced parent, String[] free) {
    print("capture " + id + " " + parent.id, free);
  }

  void add(String... names) {
    print("add " + id, names);
  }

  /** Call it once for each read, on the scope where the search starts. */
  void lookup(String name) {
    print("lookup " + id, name);
  }

  /** The same for an assignment. */
  void assign(String name) {
    print("assign " + id, name);
  }

  private static void print(String start, String... names) {
    OUT.print(start);
    for (String name : names) {
      String token = UNSAFE.matcher(name).replaceAll(c -> "\\\\" + c.group().codePointAt(0) + ";");
      OUT.print(token.isEmpty() ? " \\" : " " + token);
    }
    OUT.println();
  }
}
