<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up alert from a made-up agency. -->
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>EXAMPLE-2026-0412</identifier>
  <sender>alerts@ema.example</sender>
  <sent>2026-04-12T14:05:00-05:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <source>Duty desk</source>
  <scope>Public</scope>
  <code>IPAWSv1.0</code>
  <info>
    <language>en-US</language>
    <category>CBRNE</category>
    <event>Evacuation Immediate</event>
    <responseType>Evacuate</responseType>
    <urgency>Immediate</urgency>
    <severity>Extreme</severity>
    <certainty>Observed</certainty>
    <eventCode>
      <valueName>SAME</valueName>
      <value>EVI</value>
    </eventCode>
    <expires>2026-04-12T15:35:00-05:00</expires>
    <senderName>Example County EMA</senderName>
    <headline>Leave the Sample Street rail yard area now</headline>
    <description>A tank car is leaking chlorine gas at the Sample Street rail yard.</description>
    <instruction>If you are within 1 mile of the yard, leave now. Go south to Example High School.</instruction>
    <web>https://ema.example/alerts</web>
    <parameter>
      <valueName>EAS-ORG</valueName>
      <value>CIV</value>
    </parameter>
    <area>
      <areaDesc>Within 1 mile of the Sample Street rail yard</areaDesc>
      <polygon>37.78,-87.13 37.78,-87.09 37.75,-87.09 37.75,-87.13 37.78,-87.13</polygon>
      <geocode>
        <valueName>SAME</valueName>
        <value>021059</value>
      </geocode>
    </area>
  </info>
</alert>
