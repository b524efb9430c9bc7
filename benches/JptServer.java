import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntSupplier;
import org.cicirello.sequences.distance.KendallTauSequenceDistance;

/** Times JavaPermutationTools on the pairs that jpt.py sends, as timing.py times the others. */
public class JptServer {
  private static final DataInputStream IN = new DataInputStream(new BufferedInputStream(System.in));

  public static void main(String[] arguments) throws IOException {
    try {
      while (true) {
        serve();
      }
    } catch (EOFException end) {
      // The benchmark is over.
    }
  }

  /** Reads a kind, an alphabet of strings and some pairs. Answers with a line for hashing and one for sorting. */
  private static void serve() throws IOException {
    int kind = IN.readInt();
    String[] alphabet = new String[IN.readInt()];
    for (int i = 0; i < alphabet.length; i++) {
      alphabet[i] = text(array());
    }
    int[][] sequences = new int[2 * IN.readInt()][];
    for (int i = 0; i < sequences.length; i++) {
      sequences[i] = array();
    }
    for (boolean sort : new boolean[] {false, true}) {
      KendallTauSequenceDistance jpt = new KendallTauSequenceDistance(sort);
      IntSupplier[] calls = new IntSupplier[sequences.length / 2];
      Arrays.setAll(calls, i -> call(jpt, kind, alphabet, sequences[2 * i], sequences[2 * i + 1]));
      time(calls);
    }
  }

  private static IntSupplier call(KendallTauSequenceDistance jpt, int kind, String[] alphabet, int[] a, int[] b) {
    if (kind == 0) {
      String x = text(a), y = text(b);
      return () -> jpt.distance(x, y);
    } else if (kind == 1) {
      return () -> jpt.distance(a, b);
    } else if (kind == 2) {
      double[] x = Arrays.stream(a).asDoubleStream().toArray(), y = Arrays.stream(b).asDoubleStream().toArray();
      return () -> jpt.distance(x, y);
    }
    String[] x = Arrays.stream(a).mapToObj(i -> alphabet[i]).toArray(String[]::new);
    String[] y = Arrays.stream(b).mapToObj(i -> alphabet[i]).toArray(String[]::new);
    return () -> jpt.distance(x, y);
  }

  private static void time(IntSupplier[] calls) {
    int[] results = new int[calls.length];
    List<Long> passes = new ArrayList<>();
    for (long total = 0; passes.size() < 4 || total < 40_000_000; total += passes.get(passes.size() - 1)) {
      long start = System.nanoTime();
      Arrays.setAll(results, i -> calls[i].getAsInt());
      passes.add(System.nanoTime() - start);
    }
    passes.remove(0);
    Collections.sort(passes);
    System.out.println("[" + passes.get(passes.size() / 2) / 1e9 / calls.length + ", " + Arrays.toString(results) + "]");
  }

  private static int[] array() throws IOException {
    int[] values = new int[IN.readInt()];
    java.nio.ByteBuffer.wrap(IN.readNBytes(4 * values.length)).asIntBuffer().get(values);
    return values;
  }

  private static String text(int[] codes) {
    StringBuilder text = new StringBuilder();
    Arrays.stream(codes).forEach(code -> text.append((char) code));
    return text.toString();
  }
}
