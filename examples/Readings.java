import java.util.Locale;
import java.util.Random;

/**
 * Prints the examples' input as lines of pump,flow,pressure,rpm,bearing,winding,oil. The first
 * three sensors follow a pump's load, and the last three its heat. From the north pump's row 2,501
 * to 2,550, its pressure reads too high.
 */
public class Readings {
  public static void main(String[] args) {
    Random random = new Random(1);
    for (int row = 1; row <= 3000; row++) {
      for (String pump : new String[] {"north", "south"}) {
        double load = 3 * random.nextGaussian();
        double heat = 2 * random.nextGaussian();
        double fault = pump.equals("north") && row > 2500 && row <= 2550 ? 20 : 0;
        StringBuilder line = new StringBuilder(pump);
        for (double signal : new double[] {load, load + fault, load, heat, heat, heat}) {
          line.append(String.format(Locale.ROOT, ",%.3f", 50 + signal + random.nextGaussian()));
        }
        System.out.println(line);
      }
    }
  }
}
