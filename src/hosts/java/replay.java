// Replays a trace on one environment. envbench's src/hosts/program.rs describes the arguments.

import com.sun.management.ThreadMXBean;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

final class EnvbenchReplay {
  private static final int GET = 0;
  private static final int ENTER = 1;
  static final int DEFINE = 2;
  private static final int CLOSE = 3;
  private static final int ASSIGN = 4;
  private static final int EXTEND = 5;
  static final int SCOPE = 7;

  // A method that is called often is compiled whole, as an interpreter's are. One long loop would
  // be compiled while it runs, and worse.
  private static final int STRIDE = 3 * 1024;

  /** What the syntax tree would hold for one operation. */
  static final class Site {
    final int kind;
    final int[] numbers;
    final String[] names;
    final String name;
    final Object key;
    Object[] values;

    Site(String line) {
      String[] fields = line.split("\t", -1);
      kind = Integer.parseInt(fields[0]);
      numbers = Arrays.stream(words(fields[1])).mapToInt(Integer::parseInt).toArray();
      names = words(fields[2]);
      name = names.length > 0 ? names[0] : null;
      key =
          switch (kind) {
            case GET, DEFINE, ASSIGN -> EnvbenchCalls.key(this);
            case ENTER, CLOSE, SCOPE -> EnvbenchCalls.scope(this);
            default -> null;
          };
      values = new Object[names.length];
      Arrays.fill(values, 1);
    }

    private static String[] words(String field) {
      return field.isEmpty() ? new String[0] : field.split(" ");
    }
  }

  private final Site[] sites;
  private final int[] steps;
  private final int registers;
  private Object[] envs;
  private int misses; // Counting them keeps the compiler from removing the lookups.

  private EnvbenchReplay(String[] arguments) throws IOException {
    registers = Integer.parseInt(arguments[0]);
    sites = Files.readAllLines(Path.of(arguments[1])).stream().map(Site::new).toArray(Site[]::new);
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(Path.of(arguments[2])));
    steps = new int[bytes.capacity() / Integer.BYTES];
    bytes.order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().get(steps);
  }

  private void reset() {
    envs = new Object[registers];
    Arrays.fill(envs, EnvbenchCalls.empty());
  }

  private Object run(int start, int end) {
    Object found = null;
    for (int i = start; i < end; i += 3) {
      Site site = sites[steps[i]];
      Object env = envs[steps[i + 2]];
      switch (site.kind) {
        case GET -> misses += (found = EnvbenchCalls.get(env, site)) == null ? 1 : 0;
        case ENTER -> envs[steps[i + 1]] = EnvbenchCalls.enter(env, site);
        case CLOSE -> envs[steps[i + 1]] = EnvbenchCalls.close(env, site);
        case DEFINE -> EnvbenchCalls.define(env, site);
        case ASSIGN -> EnvbenchCalls.assign(env, site);
        case EXTEND -> envs[steps[i + 1]] = EnvbenchCalls.extend(env, site);
        default -> misses++;
      }
    }
    return found;
  }

  private void check(Path path) throws IOException {
    ByteBuffer answers = ByteBuffer.allocate(steps.length / 3 * Integer.BYTES);
    answers.order(ByteOrder.LITTLE_ENDIAN);
    int number = 0;
    try {
      reset();
      for (int i = 0; i < steps.length; i += 3) {
        Site site = sites[steps[i]];
        site.values = new Object[site.kind == GET ? 0 : site.names.length];
        for (int j = 0; j < site.values.length; j++) {
          site.values[j] = ++number;
        }
        Object found = run(i, i + 3);
        answers.putInt(found instanceof Integer n ? n : 0);
      }
    } finally {
      Files.write(path, Arrays.copyOf(answers.array(), answers.position()));
    }
  }

  /** The process's CPU clock moves in ticks, so this is the time of this thread and of the collector's pauses. */
  private static long time(ThreadMXBean threads) {
    var collectors = ManagementFactory.getGarbageCollectorMXBeans().stream();
    return threads.getCurrentThreadCpuTime() + 1_000_000 * collectors.mapToLong(c -> c.getCollectionTime()).sum();
  }

  private void serve(PrintStream out) throws IOException {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String request = requests.readLine(); request != null; request = requests.readLine()) {
      long bytes = threads.getCurrentThreadAllocatedBytes();
      long start = time(threads);
      for (long passes = Long.parseLong(request); passes > 0; passes--) {
        reset();
        for (int i = 0; i < steps.length; i += STRIDE) {
          run(i, Math.min(i + STRIDE, steps.length));
        }
      }
      long time = time(threads) - start;
      out.println("\nenvbench-time " + time + " " + (threads.getCurrentThreadAllocatedBytes() - bytes));
      out.flush();
    }
  }

  public static void main(String[] arguments) throws IOException {
    PrintStream out = System.out;
    EnvbenchReplay replay = new EnvbenchReplay(arguments);
    if (arguments.length > 3) {
      replay.check(Path.of(arguments[3]));
    } else {
      replay.serve(out);
    }
    // An author's class may have started a thread, which would keep the process alive.
    System.exit(0);
  }
}
