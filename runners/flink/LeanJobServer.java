/**
 * Beam's job server for Flink, for a cluster that has Beam's jars on its own class path.
 *
 * <p>The job server sends its whole class path along with every job: 170 MB that the cluster
 * must store, hand out and load anew each time. It has no setting for this, so the class path
 * that it sees is cut down to the jar of this class.
 */
public final class LeanJobServer {
  public static void main(String[] args) throws Exception {
    java.net.URL self = LeanJobServer.class.getProtectionDomain().getCodeSource().getLocation();
    System.setProperty("java.class.path", new java.io.File(self.toURI()).getPath());
    Class.forName("org.apache.beam.runners.flink.FlinkJobServerDriver")
        .getMethod("main", String[].class)
        .invoke(null, (Object) args);
  }
}
