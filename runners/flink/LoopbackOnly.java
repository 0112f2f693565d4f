import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;

/**
 * Runs the main class named by the first argument with "all interfaces" meaning loopback.
 *
 * <p>Beam's job server and its services for workers listen on all interfaces whatever
 * --job-host says, ask for no credentials, and run any command that a job names. They have no
 * setting for this, so the address that the JDK keeps as its wildcard is replaced.
 */
public final class LoopbackOnly {
  public static void main(String[] args) throws Exception {
    Object addresses = field(InetAddress.class, "impl").get(null);
    field(addresses.getClass(), "anyLocalAddress").set(addresses, InetAddress.getLoopbackAddress());
    if (!new InetSocketAddress(0).getAddress().isLoopbackAddress()) {
      throw new IllegalStateException("this Java cannot be kept to loopback; use Java 17");
    }
    Object rest = Arrays.copyOfRange(args, 1, args.length);
    Class.forName(args[0]).getMethod("main", String[].class).invoke(null, rest);
  }

  private static Field field(Class<?> owner, String name) throws NoSuchFieldException {
    Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }
}
