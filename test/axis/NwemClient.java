import capgw.beans.CogGeoFipsCodeImpl;
import capgw.beans.SimpleCOG;
import capgw.cap.*;
import capgw.nwem.NWEMServiceLocator;
import capgw.nwem.NWEMSoapBindingStub;
import java.net.URL;
import java.util.Arrays;
import java.util.Calendar;
import org.apache.axis.AxisFault;
import org.apache.axis.types.Language;

/** Calls each method of the service at args[0] through the generated stub, and prints a `name=value` line for each. */
public class NwemClient {
  public static void main(String[] args) throws Exception {
    NWEMSoapBindingStub nwem = (NWEMSoapBindingStub) new NWEMServiceLocator().getNWEM(new URL(args[0]));
    nwem.setUsername("1737/demo");
    nwem.setPassword("demo");
    Calendar start = Calendar.getInstance();
    start.add(Calendar.MINUTE, -1);

    print("ping", nwem.ping());
    print("header", nwem.getResponseHeaders()[0].getObjectValue() instanceof Calendar);
    print("clockAgrees", nwem.getServerTime().after(start));
    print("myCog", nwem.getMyCog().getId());
    print("authorized", nwem.isCogAuthorized("1737"));
    print("mode", nwem.getHCSMode());
    CogGeoFipsCodeImpl county = nwem.getNWEMAuxData("1737")[0];
    print("firstCounty", county.getCountyFipsCd() + " " + county.getCountyName());
    print("before", identifiers(nwem.getAlertsByPostedDate(start)));
    print("missing", nwem.getAlert("alerts@ema.example:AXIS-1"));

    nwem.postNWEM(anNwem("AXIS-1"), "CDT", nwem.getCogs());
    nwem.postNWEM(anNwem("AXIS-2"), "CDT", new SimpleCOG[0]);
    Info info = nwem.getAlert("alerts@ema.example:AXIS-1").getInfo(0);
    print("readBack", info.getUrgency() + " " + info.getHeadline() + " " + info.getArea(1).getGeocode(0).getValue());
    print("posted", identifiers(nwem.getAlertsByPostedDate(start)));
    print("sent", identifiers(nwem.getAlertsBySentDate(start)));
    try {
      nwem.postNWEM(anNwem("AXIS-1"), "CDT", null);
    } catch (AxisFault fault) {
      print("again", fault.getFaultString());
    }
  }

  private static Alert anNwem(String identifier) {
    Calendar sent = Calendar.getInstance();
    Calendar expires = (Calendar) sent.clone();
    expires.setTimeInMillis(sent.getTimeInMillis() + 30 * 60_000);

    Info info = new Info();
    info.setLanguage(new Language("en-US"));
    info.setCategory(new Category[] {Category.Safety});
    info.setEvent("Civil Emergency Message");
    info.setUrgency(Urgency.Immediate);
    info.setSeverity(Severity.Severe);
    info.setCertainty(Certainty.Observed);
    info.setEventCode(new EventCode[] {new EventCode("SAME", "CEM")});
    info.setEffective(sent);
    info.setExpires(expires);
    info.setSenderName("Example County EMA,Owensboro,KY");
    info.setHeadline("BOIL WATER");
    info.setDescription("A WATER MAIN HAS BROKEN.");
    info.setArea(new Area[] {county("Daviess", "21059"), county("Henderson", "21101")});

    Alert alert = new Alert();
    alert.setIdentifier(identifier);
    alert.setSender("alerts@ema.example");
    alert.setSent(sent);
    alert.setStatus(Status.Actual);
    alert.setMsgType(MsgType.Alert);
    alert.setSource("DESK");
    alert.setScope(Scope.Public);
    alert.setInfo(new Info[] {info});
    return alert;
  }

  private static Area county(String name, String fips) {
    Area area = new Area();
    area.setAreaDesc(name);
    area.setGeocode(new Geocode[] {new Geocode("fips", fips)});
    return area;
  }

  private static Object identifiers(Alert[] alerts) {
    return Arrays.stream(alerts).map(Alert::getIdentifier).toList();
  }

  private static void print(String name, Object value) {
    System.out.println(name + "=" + value);
  }
}
