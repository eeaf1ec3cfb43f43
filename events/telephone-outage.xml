<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up alert from a made-up agency, in the form that HazCollect takes. -->
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.1">
  <identifier>SAMPLE-CITY-0412</identifier>
  <sender>dispatch@sample-city.example</sender>
  <sent>2026-04-12T14:20:00-05:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <source>Dispatch</source>
  <scope>Public</scope>
  <info>
    <language>en-US</language>
    <category>Infra</category>
    <event>911 Telephone Outage Emergency</event>
    <urgency>Immediate</urgency>
    <severity>Moderate</severity>
    <certainty>Observed</certainty>
    <eventCode>
      <valueName>SAME</valueName>
      <value>TOE</value>
    </eventCode>
    <effective>2026-04-12T14:20:00-05:00</effective>
    <expires>2026-04-12T16:20:00-05:00</expires>
    <senderName>Sample City Fire Department,Sample City,KY</senderName>
    <headline>911 IS OUT OF SERVICE IN SAMPLE CITY</headline>
    <description>A CUT CABLE HAS STOPPED CALLS TO 911 FROM SAMPLE CITY.</description>
    <instruction>IN AN EMERGENCY CALL 270-555-0100 OR GO TO A FIRE STATION.</instruction>
    <area>
      <areaDesc>Henderson</areaDesc>
      <geocode>
        <valueName>fips</valueName>
        <value>21101</value>
      </geocode>
    </area>
  </info>
</alert>
