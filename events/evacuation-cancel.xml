<?xml version="1.0" encoding="UTF-8"?>
<!-- Cancels evacuation.xml. Like many real Cancels, it has no info. -->
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>EXAMPLE-2026-0412-CANCEL</identifier>
  <sender>alerts@ema.example</sender>
  <sent>2026-04-12T14:50:00-05:00</sent>
  <status>Actual</status>
  <msgType>Cancel</msgType>
  <source>Duty desk</source>
  <scope>Public</scope>
  <code>IPAWSv1.0</code>
  <note>The leak has been stopped. It is safe to return.</note>
  <references>alerts@ema.example,EXAMPLE-2026-0412,2026-04-12T14:05:00-05:00</references>
</alert>
