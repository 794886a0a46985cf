<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="pixel">
   <node id="a"><coordinates><x>10</x><y>20</y></coordinates></node>
   <node id="b"><coordinates><x>30</x><y>20</y></coordinates></node>
   <node id="c"><coordinates><x>50</x><y>20</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1"><source>a</source><target>b</target></link>
   <link id="L2"><source>a</source><target>b</target></link>
   <link id="L3"><source>b</source><target>c</target></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>a</source><target>c</target><demandValue>100.0</demandValue></demand>
  <demand id="D2">
   <source>a</source><target>c</target><demandValue>10</demandValue>
   <admissiblePaths><admissiblePath id="P"><linkId>L2</linkId><linkId>L3</linkId></admissiblePath></admissiblePaths>
  </demand>
 </demands>
</network>
