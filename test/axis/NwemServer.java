import capgw.beans.CogGeoFipsCodeImpl;
import capgw.beans.SimpleCOG;
import capgw.cap.Alert;
import capgw.nwem.NWEM;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.rmi.RemoteException;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.List;
import java.util.function.Predicate;
import org.apache.axis.AxisFault;
import org.apache.axis.MessageContext;
import org.apache.axis.configuration.XMLStringProvider;
import org.apache.axis.handlers.BasicHandler;
import org.apache.axis.message.SOAPHeaderElement;
import org.apache.axis.transport.http.SimpleAxisServer;

/** The least that can stand behind the classes that WSDL2Java generates. Axis does all the reading and writing. */
public class NwemServer implements NWEM {
  private record Post(Alert alert, Calendar at) {}

  private static final List<Post> NEWEST_FIRST = new ArrayList<>();
  private static SimpleCOG[] lastCogs = {};
  private static String lastTimeZone = "";

  /** Serves the deployment in args[0] on loopback, prints the port, and ends when standard input does. */
  public static void main(String[] args) throws Exception {
    String deployment = Files.readString(Path.of(args[0]))
        .replace("capgw.nwem.NWEMSoapBindingImpl", "NwemServer")
        .replace("</service>", """
            <requestFlow><handler type="java:NwemServer$Login"/></requestFlow>
            <responseFlow><handler type="java:NwemServer$Clock"/></responseFlow>
            </service>""");
    ServerSocket socket = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    SimpleAxisServer server = new SimpleAxisServer();
    server.setMyConfig(new XMLStringProvider(deployment));
    server.setServerSocket(socket);
    server.start(true);
    System.out.println(socket.getLocalPort());
    System.in.readAllBytes();
    System.exit(0);
  }

  public static class Login extends BasicHandler {
    public void invoke(MessageContext context) throws AxisFault {
      if ("1737/demo".equals(context.getUsername()) && "demo".equals(context.getPassword())) return;
      throw new AxisFault("Server.Unauthenticated", "Who are you?", null, null);
    }
  }

  public static class Clock extends BasicHandler {
    public void invoke(MessageContext context) throws AxisFault {
      SOAPHeaderElement header = new SOAPHeaderElement("urn:example:clock", "now", Calendar.getInstance());
      context.getResponseMessage().getSOAPEnvelope().addHeader(header);
    }
  }

  public String ping() {
    return "pong";
  }

  /** Named for the time zone of the last post, so that a test can see what arrived. */
  public SimpleCOG getMyCog() {
    return new SimpleCOG(1737, lastTimeZone);
  }

  /** Those of the last post, for the same reason. */
  public SimpleCOG[] getCogs() {
    return lastCogs;
  }

  public void postNWEM(Alert alert, String timeZone, SimpleCOG[] cogs) throws RemoteException {
    if (getAlert(key(alert)) != null) throw new RemoteException("Duplicate alert " + key(alert));
    if (timeZone.length() != 3) throw new IllegalArgumentException("Bad time zone");
    if (timeZone.equals("NPE")) throw new NullPointerException();
    NEWEST_FIRST.add(0, new Post(alert, Calendar.getInstance()));
    lastCogs = cogs;
    lastTimeZone = timeZone;
  }

  public Alert getAlert(String senderIdentifier) {
    Alert[] found = select(post -> key(post.alert).equals(senderIdentifier));
    return found.length == 0 ? null : found[0];
  }

  public Alert[] getAlertsBySentDate(Calendar since) {
    return select(post -> post.alert.getSent().after(since));
  }

  public Alert[] getAlertsByPostedDate(Calendar since) {
    return select(post -> post.at.after(since));
  }

  public Calendar getServerTime() {
    return Calendar.getInstance();
  }

  public String getHCSMode() {
    return "Active";
  }

  public boolean isCogAuthorized(String cogId) {
    return cogId.equals("1737");
  }

  public CogGeoFipsCodeImpl[] getNWEMAuxData(String cogId) {
    return new CogGeoFipsCodeImpl[] {new CogGeoFipsCodeImpl("01001", "Autauga", "C", "AL", "01", "Alabama", null, null)};
  }

  private static String key(Alert alert) {
    return alert.getSender() + ":" + alert.getIdentifier();
  }

  private static Alert[] select(Predicate<Post> wanted) {
    return NEWEST_FIRST.stream().filter(wanted).map(Post::alert).toArray(Alert[]::new);
  }
}
