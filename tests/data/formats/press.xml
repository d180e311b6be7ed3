<?xml version="1.0" encoding="UTF-8"?>
<model version="0.0" type="FSA" id="Untitled">
<data>
	<state id="0" name="prêt" initial ="True" marked="True" x="60" y="60" />
	<state id="2" name="hot &amp; busy" initial ="False" marked="False" x="160" y="60" />
	<state id="4" name="" initial ="False" marked="False" x="260" y="60" />
	<event id="0" name="démarrer" controllable="True" observable="True"/>
	<event id="1" name="done" controllable="False" observable="True"/>
	<event id="9" name="jam" controllable="False" observable="False"/>
	<transition source="0" target="2" event="0"/>
	<transition source="2" target="0" event="1"/>
	<transition source="2" target="4" event="9"/>
</data>
</model>
