<?xml version="1.0" encoding="UTF-8"?>
<Automata name="step9" major="0" minor="9">
<Automaton name="plant" type="Plant">
	<Events>
		<Event id="0" label="to_attic" controllable="false"/>
		<Event id="1" label="to_cellar" controllable="false"/>
		<Event id="2" label="to_garage" controllable="false"/>
		<Event id="3" label="to_gym" controllable="false"/>
		<Event id="4" label="to_lab" controllable="false"/>
		<Event id="5" label="to_office" controllable="false"/>
		<Event id="6" label="to_pantry" controllable="false"/>
		<Event id="7" label="to_porch" controllable="false"/>
		<Event id="8" label="to_shop" controllable="false" observable="false"/>
		<Event id="9" label="to_study" controllable="false"/>
		<Event id="10" label="to_vault" controllable="false" observable="false"/>
		<Event id="11" label="to_yard" controllable="false"/>
		<Event id="12" label="back_on" controllable="false"/>
		<Event id="13" label="back_off" controllable="false" observable="false"/>
		<Event id="14" label="to_shop_sent" controllable="false"/>
		<Event id="15" label="to_vault_sent" controllable="false"/>
		<Event id="16" label="stop" controllable="false" observable="false"/>
		<Event id="17" label="door_on" controllable="false" observable="false"/>
		<Event id="18" label="door_off" controllable="false" observable="false"/>
		<Event id="19" label="cmd_all"/>
		<Event id="20" label="decode" controllable="false" observable="false"/>
	</Events>
	<States>
		<State id="0" name="0" initial="true"/>
		<State id="1" name="1" accepting="true"/>
		<State id="2" name="2"/>
		<State id="3" name="3"/>
		<State id="4" name="4"/>
		<State id="5" name="5"/>
		<State id="6" name="6"/>
		<State id="7" name="7"/>
		<State id="8" name="8"/>
		<State id="9" name="9"/>
		<State id="10" name="10"/>
		<State id="11" name="11"/>
		<State id="12" name="12"/>
		<State id="13" name="13"/>
		<State id="14" name="14"/>
		<State id="15" name="15"/>
		<State id="16" name="16"/>
		<State id="17" name="17"/>
		<State id="18" name="18"/>
		<State id="19" name="19"/>
		<State id="20" name="20"/>
		<State id="21" name="21"/>
		<State id="22" name="22"/>
		<State id="23" name="23"/>
		<State id="24" name="24"/>
		<State id="25" name="25"/>
		<State id="26" name="26"/>
		<State id="27" name="27"/>
		<State id="28" name="28"/>
		<State id="29" name="29"/>
		<State id="30" name="30"/>
		<State id="31" name="31"/>
		<State id="32" name="32"/>
		<State id="33" name="33"/>
		<State id="34" name="34"/>
		<State id="35" name="35"/>
		<State id="36" name="36"/>
		<State id="37" name="37"/>
		<State id="38" name="38"/>
		<State id="39" name="39"/>
		<State id="40" name="40"/>
		<State id="41" name="41"/>
		<State id="42" name="42"/>
		<State id="43" name="43"/>
		<State id="44" name="44"/>
		<State id="45" name="45"/>
		<State id="46" name="46"/>
		<State id="47" name="47"/>
		<State id="48" name="48"/>
		<State id="49" name="49"/>
		<State id="50" name="50"/>
		<State id="51" name="51"/>
		<State id="52" name="52"/>
		<State id="53" name="53"/>
		<State id="54" name="54"/>
		<State id="55" name="55"/>
		<State id="56" name="56"/>
		<State id="57" name="57"/>
		<State id="58" name="58"/>
		<State id="59" name="59"/>
		<State id="60" name="60"/>
		<State id="61" name="61"/>
		<State id="62" name="62"/>
		<State id="63" name="63"/>
		<State id="64" name="64"/>
		<State id="65" name="65"/>
		<State id="66" name="66"/>
		<State id="67" name="67"/>
		<State id="68" name="68"/>
	</States>
	<Transitions>
		<Transition source="0" dest="1" event="17"/>
		<Transition source="1" dest="2" event="19"/>
		<Transition source="2" dest="7" event="0"/>
		<Transition source="2" dest="8" event="1"/>
		<Transition source="2" dest="10" event="2"/>
		<Transition source="2" dest="14" event="3"/>
		<Transition source="2" dest="6" event="4"/>
		<Transition source="2" dest="9" event="5"/>
		<Transition source="2" dest="13" event="6"/>
		<Transition source="2" dest="11" event="7"/>
		<Transition source="2" dest="4" event="8"/>
		<Transition source="2" dest="12" event="9"/>
		<Transition source="2" dest="3" event="10"/>
		<Transition source="2" dest="5" event="11"/>
		<Transition source="3" dest="15" event="14"/>
		<Transition source="3" dest="16" event="17"/>
		<Transition source="4" dest="17" event="14"/>
		<Transition source="4" dest="18" event="17"/>
		<Transition source="5" dest="19" event="16"/>
		<Transition source="5" dest="20" event="17"/>
		<Transition source="6" dest="21" event="16"/>
		<Transition source="6" dest="22" event="17"/>
		<Transition source="7" dest="23" event="16"/>
		<Transition source="7" dest="24" event="17"/>
		<Transition source="8" dest="25" event="16"/>
		<Transition source="8" dest="26" event="17"/>
		<Transition source="9" dest="27" event="16"/>
		<Transition source="9" dest="28" event="17"/>
		<Transition source="10" dest="29" event="16"/>
		<Transition source="10" dest="30" event="17"/>
		<Transition source="11" dest="31" event="16"/>
		<Transition source="11" dest="32" event="17"/>
		<Transition source="12" dest="33" event="16"/>
		<Transition source="12" dest="34" event="17"/>
		<Transition source="13" dest="35" event="16"/>
		<Transition source="13" dest="36" event="17"/>
		<Transition source="14" dest="37" event="16"/>
		<Transition source="14" dest="38" event="17"/>
		<Transition source="15" dest="39" event="16"/>
		<Transition source="16" dest="40" event="14"/>
		<Transition source="17" dest="41" event="16"/>
		<Transition source="18" dest="42" event="14"/>
		<Transition source="19" dest="43" event="17"/>
		<Transition source="20" dest="43" event="16"/>
		<Transition source="21" dest="44" event="17"/>
		<Transition source="22" dest="44" event="16"/>
		<Transition source="23" dest="45" event="17"/>
		<Transition source="24" dest="45" event="16"/>
		<Transition source="25" dest="46" event="17"/>
		<Transition source="26" dest="46" event="16"/>
		<Transition source="27" dest="47" event="17"/>
		<Transition source="28" dest="47" event="16"/>
		<Transition source="29" dest="48" event="17"/>
		<Transition source="30" dest="48" event="16"/>
		<Transition source="31" dest="49" event="17"/>
		<Transition source="32" dest="49" event="16"/>
		<Transition source="33" dest="50" event="17"/>
		<Transition source="34" dest="50" event="16"/>
		<Transition source="35" dest="51" event="17"/>
		<Transition source="36" dest="51" event="16"/>
		<Transition source="37" dest="52" event="17"/>
		<Transition source="38" dest="52" event="16"/>
		<Transition source="39" dest="53" event="17"/>
		<Transition source="40" dest="53" event="16"/>
		<Transition source="41" dest="54" event="17"/>
		<Transition source="42" dest="54" event="16"/>
		<Transition source="43" dest="55" event="12"/>
		<Transition source="43" dest="56" event="19"/>
		<Transition source="44" dest="55" event="12"/>
		<Transition source="44" dest="57" event="19"/>
		<Transition source="45" dest="55" event="12"/>
		<Transition source="45" dest="58" event="19"/>
		<Transition source="46" dest="55" event="12"/>
		<Transition source="46" dest="59" event="19"/>
		<Transition source="47" dest="55" event="12"/>
		<Transition source="47" dest="60" event="19"/>
		<Transition source="48" dest="55" event="12"/>
		<Transition source="48" dest="61" event="19"/>
		<Transition source="49" dest="55" event="12"/>
		<Transition source="49" dest="62" event="19"/>
		<Transition source="50" dest="55" event="12"/>
		<Transition source="50" dest="63" event="19"/>
		<Transition source="51" dest="55" event="12"/>
		<Transition source="51" dest="64" event="19"/>
		<Transition source="52" dest="55" event="12"/>
		<Transition source="52" dest="65" event="19"/>
		<Transition source="53" dest="55" event="12"/>
		<Transition source="53" dest="66" event="19"/>
		<Transition source="54" dest="55" event="12"/>
		<Transition source="54" dest="67" event="19"/>
		<Transition source="55" dest="0" event="16"/>
		<Transition source="55" dest="68" event="17"/>
		<Transition source="56" dest="55" event="12"/>
		<Transition source="57" dest="55" event="12"/>
		<Transition source="58" dest="55" event="12"/>
		<Transition source="59" dest="55" event="12"/>
		<Transition source="60" dest="55" event="12"/>
		<Transition source="61" dest="55" event="12"/>
		<Transition source="62" dest="55" event="12"/>
		<Transition source="63" dest="55" event="12"/>
		<Transition source="64" dest="55" event="12"/>
		<Transition source="65" dest="55" event="12"/>
		<Transition source="66" dest="55" event="12"/>
		<Transition source="67" dest="55" event="12"/>
		<Transition source="68" dest="1" event="16"/>
	</Transitions>
</Automaton>
<Automaton name="requirement" type="Specification">
	<Events>
		<Event id="0" label="to_attic" controllable="false"/>
		<Event id="1" label="to_cellar" controllable="false"/>
		<Event id="2" label="to_garage" controllable="false"/>
		<Event id="3" label="to_gym" controllable="false"/>
		<Event id="4" label="to_lab" controllable="false"/>
		<Event id="5" label="to_office" controllable="false"/>
		<Event id="6" label="to_pantry" controllable="false"/>
		<Event id="7" label="to_porch" controllable="false"/>
		<Event id="8" label="to_shop" controllable="false" observable="false"/>
		<Event id="9" label="to_study" controllable="false"/>
		<Event id="10" label="to_vault" controllable="false" observable="false"/>
		<Event id="11" label="to_yard" controllable="false"/>
		<Event id="12" label="back_on" controllable="false"/>
		<Event id="13" label="back_off" controllable="false" observable="false"/>
		<Event id="14" label="to_shop_sent" controllable="false"/>
		<Event id="15" label="to_vault_sent" controllable="false"/>
		<Event id="16" label="stop" controllable="false" observable="false"/>
		<Event id="17" label="door_on" controllable="false" observable="false"/>
		<Event id="18" label="door_off" controllable="false" observable="false"/>
		<Event id="19" label="cmd_all"/>
		<Event id="20" label="decode" controllable="false" observable="false"/>
	</Events>
	<States>
		<State id="0" name="0" initial="true" accepting="true"/>
		<State id="1" name="1" accepting="true"/>
		<State id="2" name="2" accepting="true"/>
		<State id="3" name="3" accepting="true"/>
		<State id="4" name="4" accepting="true"/>
		<State id="5" name="5" accepting="true"/>
		<State id="6" name="6" accepting="true"/>
		<State id="7" name="7" accepting="true"/>
		<State id="8" name="8" accepting="true"/>
		<State id="9" name="9" accepting="true"/>
		<State id="10" name="10" accepting="true"/>
		<State id="11" name="11" accepting="true"/>
		<State id="12" name="12" accepting="true"/>
		<State id="13" name="13" accepting="true"/>
	</States>
	<Transitions>
		<Transition source="0" dest="1" event="0"/>
		<Transition source="0" dest="1" event="1"/>
		<Transition source="0" dest="1" event="2"/>
		<Transition source="0" dest="1" event="3"/>
		<Transition source="0" dest="1" event="4"/>
		<Transition source="0" dest="1" event="5"/>
		<Transition source="0" dest="1" event="6"/>
		<Transition source="0" dest="1" event="7"/>
		<Transition source="0" dest="0" event="8"/>
		<Transition source="0" dest="1" event="9"/>
		<Transition source="0" dest="0" event="10"/>
		<Transition source="0" dest="1" event="11"/>
		<Transition source="0" dest="1" event="12"/>
		<Transition source="0" dest="0" event="13"/>
		<Transition source="0" dest="1" event="14"/>
		<Transition source="0" dest="1" event="15"/>
		<Transition source="0" dest="0" event="16"/>
		<Transition source="0" dest="0" event="17"/>
		<Transition source="0" dest="0" event="18"/>
		<Transition source="0" dest="2" event="19"/>
		<Transition source="0" dest="0" event="20"/>
		<Transition source="1" dest="1" event="0"/>
		<Transition source="1" dest="1" event="1"/>
		<Transition source="1" dest="1" event="2"/>
		<Transition source="1" dest="1" event="3"/>
		<Transition source="1" dest="1" event="4"/>
		<Transition source="1" dest="1" event="5"/>
		<Transition source="1" dest="1" event="6"/>
		<Transition source="1" dest="1" event="7"/>
		<Transition source="1" dest="1" event="8"/>
		<Transition source="1" dest="1" event="9"/>
		<Transition source="1" dest="1" event="10"/>
		<Transition source="1" dest="1" event="11"/>
		<Transition source="1" dest="1" event="12"/>
		<Transition source="1" dest="1" event="13"/>
		<Transition source="1" dest="1" event="14"/>
		<Transition source="1" dest="1" event="15"/>
		<Transition source="1" dest="1" event="16"/>
		<Transition source="1" dest="1" event="17"/>
		<Transition source="1" dest="1" event="18"/>
		<Transition source="1" dest="1" event="19"/>
		<Transition source="1" dest="1" event="20"/>
		<Transition source="2" dest="3" event="0"/>
		<Transition source="2" dest="4" event="1"/>
		<Transition source="2" dest="5" event="2"/>
		<Transition source="2" dest="6" event="3"/>
		<Transition source="2" dest="7" event="4"/>
		<Transition source="2" dest="8" event="5"/>
		<Transition source="2" dest="9" event="6"/>
		<Transition source="2" dest="10" event="7"/>
		<Transition source="2" dest="2" event="8"/>
		<Transition source="2" dest="11" event="9"/>
		<Transition source="2" dest="2" event="10"/>
		<Transition source="2" dest="12" event="11"/>
		<Transition source="2" dest="1" event="12"/>
		<Transition source="2" dest="2" event="13"/>
		<Transition source="2" dest="13" event="14"/>
		<Transition source="2" dest="1" event="15"/>
		<Transition source="2" dest="2" event="16"/>
		<Transition source="2" dest="2" event="17"/>
		<Transition source="2" dest="2" event="18"/>
		<Transition source="2" dest="1" event="19"/>
		<Transition source="2" dest="2" event="20"/>
		<Transition source="3" dest="1" event="0"/>
		<Transition source="3" dest="1" event="1"/>
		<Transition source="3" dest="1" event="2"/>
		<Transition source="3" dest="1" event="3"/>
		<Transition source="3" dest="1" event="4"/>
		<Transition source="3" dest="1" event="5"/>
		<Transition source="3" dest="1" event="6"/>
		<Transition source="3" dest="1" event="7"/>
		<Transition source="3" dest="3" event="8"/>
		<Transition source="3" dest="1" event="9"/>
		<Transition source="3" dest="3" event="10"/>
		<Transition source="3" dest="1" event="11"/>
		<Transition source="3" dest="0" event="12"/>
		<Transition source="3" dest="3" event="13"/>
		<Transition source="3" dest="1" event="14"/>
		<Transition source="3" dest="1" event="15"/>
		<Transition source="3" dest="3" event="16"/>
		<Transition source="3" dest="3" event="17"/>
		<Transition source="3" dest="3" event="18"/>
		<Transition source="3" dest="3" event="20"/>
		<Transition source="4" dest="1" event="0"/>
		<Transition source="4" dest="1" event="1"/>
		<Transition source="4" dest="1" event="2"/>
		<Transition source="4" dest="1" event="3"/>
		<Transition source="4" dest="1" event="4"/>
		<Transition source="4" dest="1" event="5"/>
		<Transition source="4" dest="1" event="6"/>
		<Transition source="4" dest="1" event="7"/>
		<Transition source="4" dest="4" event="8"/>
		<Transition source="4" dest="1" event="9"/>
		<Transition source="4" dest="4" event="10"/>
		<Transition source="4" dest="1" event="11"/>
		<Transition source="4" dest="0" event="12"/>
		<Transition source="4" dest="4" event="13"/>
		<Transition source="4" dest="1" event="14"/>
		<Transition source="4" dest="1" event="15"/>
		<Transition source="4" dest="4" event="16"/>
		<Transition source="4" dest="4" event="17"/>
		<Transition source="4" dest="4" event="18"/>
		<Transition source="4" dest="4" event="20"/>
		<Transition source="5" dest="1" event="0"/>
		<Transition source="5" dest="1" event="1"/>
		<Transition source="5" dest="1" event="2"/>
		<Transition source="5" dest="1" event="3"/>
		<Transition source="5" dest="1" event="4"/>
		<Transition source="5" dest="1" event="5"/>
		<Transition source="5" dest="1" event="6"/>
		<Transition source="5" dest="1" event="7"/>
		<Transition source="5" dest="5" event="8"/>
		<Transition source="5" dest="1" event="9"/>
		<Transition source="5" dest="5" event="10"/>
		<Transition source="5" dest="1" event="11"/>
		<Transition source="5" dest="0" event="12"/>
		<Transition source="5" dest="5" event="13"/>
		<Transition source="5" dest="1" event="14"/>
		<Transition source="5" dest="1" event="15"/>
		<Transition source="5" dest="5" event="16"/>
		<Transition source="5" dest="5" event="17"/>
		<Transition source="5" dest="5" event="18"/>
		<Transition source="5" dest="5" event="20"/>
		<Transition source="6" dest="1" event="0"/>
		<Transition source="6" dest="1" event="1"/>
		<Transition source="6" dest="1" event="2"/>
		<Transition source="6" dest="1" event="3"/>
		<Transition source="6" dest="1" event="4"/>
		<Transition source="6" dest="1" event="5"/>
		<Transition source="6" dest="1" event="6"/>
		<Transition source="6" dest="1" event="7"/>
		<Transition source="6" dest="6" event="8"/>
		<Transition source="6" dest="1" event="9"/>
		<Transition source="6" dest="6" event="10"/>
		<Transition source="6" dest="1" event="11"/>
		<Transition source="6" dest="0" event="12"/>
		<Transition source="6" dest="6" event="13"/>
		<Transition source="6" dest="1" event="14"/>
		<Transition source="6" dest="1" event="15"/>
		<Transition source="6" dest="6" event="16"/>
		<Transition source="6" dest="6" event="17"/>
		<Transition source="6" dest="6" event="18"/>
		<Transition source="6" dest="6" event="20"/>
		<Transition source="7" dest="1" event="0"/>
		<Transition source="7" dest="1" event="1"/>
		<Transition source="7" dest="1" event="2"/>
		<Transition source="7" dest="1" event="3"/>
		<Transition source="7" dest="1" event="4"/>
		<Transition source="7" dest="1" event="5"/>
		<Transition source="7" dest="1" event="6"/>
		<Transition source="7" dest="1" event="7"/>
		<Transition source="7" dest="7" event="8"/>
		<Transition source="7" dest="1" event="9"/>
		<Transition source="7" dest="7" event="10"/>
		<Transition source="7" dest="1" event="11"/>
		<Transition source="7" dest="0" event="12"/>
		<Transition source="7" dest="7" event="13"/>
		<Transition source="7" dest="1" event="14"/>
		<Transition source="7" dest="1" event="15"/>
		<Transition source="7" dest="7" event="16"/>
		<Transition source="7" dest="7" event="17"/>
		<Transition source="7" dest="7" event="18"/>
		<Transition source="7" dest="7" event="20"/>
		<Transition source="8" dest="1" event="0"/>
		<Transition source="8" dest="1" event="1"/>
		<Transition source="8" dest="1" event="2"/>
		<Transition source="8" dest="1" event="3"/>
		<Transition source="8" dest="1" event="4"/>
		<Transition source="8" dest="1" event="5"/>
		<Transition source="8" dest="1" event="6"/>
		<Transition source="8" dest="1" event="7"/>
		<Transition source="8" dest="8" event="8"/>
		<Transition source="8" dest="1" event="9"/>
		<Transition source="8" dest="8" event="10"/>
		<Transition source="8" dest="1" event="11"/>
		<Transition source="8" dest="0" event="12"/>
		<Transition source="8" dest="8" event="13"/>
		<Transition source="8" dest="1" event="14"/>
		<Transition source="8" dest="1" event="15"/>
		<Transition source="8" dest="8" event="16"/>
		<Transition source="8" dest="8" event="17"/>
		<Transition source="8" dest="8" event="18"/>
		<Transition source="8" dest="8" event="20"/>
		<Transition source="9" dest="1" event="0"/>
		<Transition source="9" dest="1" event="1"/>
		<Transition source="9" dest="1" event="2"/>
		<Transition source="9" dest="1" event="3"/>
		<Transition source="9" dest="1" event="4"/>
		<Transition source="9" dest="1" event="5"/>
		<Transition source="9" dest="1" event="6"/>
		<Transition source="9" dest="1" event="7"/>
		<Transition source="9" dest="9" event="8"/>
		<Transition source="9" dest="1" event="9"/>
		<Transition source="9" dest="9" event="10"/>
		<Transition source="9" dest="1" event="11"/>
		<Transition source="9" dest="0" event="12"/>
		<Transition source="9" dest="9" event="13"/>
		<Transition source="9" dest="1" event="14"/>
		<Transition source="9" dest="1" event="15"/>
		<Transition source="9" dest="9" event="16"/>
		<Transition source="9" dest="9" event="17"/>
		<Transition source="9" dest="9" event="18"/>
		<Transition source="9" dest="9" event="20"/>
		<Transition source="10" dest="1" event="0"/>
		<Transition source="10" dest="1" event="1"/>
		<Transition source="10" dest="1" event="2"/>
		<Transition source="10" dest="1" event="3"/>
		<Transition source="10" dest="1" event="4"/>
		<Transition source="10" dest="1" event="5"/>
		<Transition source="10" dest="1" event="6"/>
		<Transition source="10" dest="1" event="7"/>
		<Transition source="10" dest="10" event="8"/>
		<Transition source="10" dest="1" event="9"/>
		<Transition source="10" dest="10" event="10"/>
		<Transition source="10" dest="1" event="11"/>
		<Transition source="10" dest="0" event="12"/>
		<Transition source="10" dest="10" event="13"/>
		<Transition source="10" dest="1" event="14"/>
		<Transition source="10" dest="1" event="15"/>
		<Transition source="10" dest="10" event="16"/>
		<Transition source="10" dest="10" event="17"/>
		<Transition source="10" dest="10" event="18"/>
		<Transition source="10" dest="10" event="20"/>
		<Transition source="11" dest="1" event="0"/>
		<Transition source="11" dest="1" event="1"/>
		<Transition source="11" dest="1" event="2"/>
		<Transition source="11" dest="1" event="3"/>
		<Transition source="11" dest="1" event="4"/>
		<Transition source="11" dest="1" event="5"/>
		<Transition source="11" dest="1" event="6"/>
		<Transition source="11" dest="1" event="7"/>
		<Transition source="11" dest="11" event="8"/>
		<Transition source="11" dest="1" event="9"/>
		<Transition source="11" dest="11" event="10"/>
		<Transition source="11" dest="1" event="11"/>
		<Transition source="11" dest="0" event="12"/>
		<Transition source="11" dest="11" event="13"/>
		<Transition source="11" dest="1" event="14"/>
		<Transition source="11" dest="1" event="15"/>
		<Transition source="11" dest="11" event="16"/>
		<Transition source="11" dest="11" event="17"/>
		<Transition source="11" dest="11" event="18"/>
		<Transition source="11" dest="11" event="20"/>
		<Transition source="12" dest="1" event="0"/>
		<Transition source="12" dest="1" event="1"/>
		<Transition source="12" dest="1" event="2"/>
		<Transition source="12" dest="1" event="3"/>
		<Transition source="12" dest="1" event="4"/>
		<Transition source="12" dest="1" event="5"/>
		<Transition source="12" dest="1" event="6"/>
		<Transition source="12" dest="1" event="7"/>
		<Transition source="12" dest="12" event="8"/>
		<Transition source="12" dest="1" event="9"/>
		<Transition source="12" dest="12" event="10"/>
		<Transition source="12" dest="1" event="11"/>
		<Transition source="12" dest="0" event="12"/>
		<Transition source="12" dest="12" event="13"/>
		<Transition source="12" dest="1" event="14"/>
		<Transition source="12" dest="1" event="15"/>
		<Transition source="12" dest="12" event="16"/>
		<Transition source="12" dest="12" event="17"/>
		<Transition source="12" dest="12" event="18"/>
		<Transition source="12" dest="12" event="20"/>
		<Transition source="13" dest="1" event="0"/>
		<Transition source="13" dest="1" event="1"/>
		<Transition source="13" dest="1" event="2"/>
		<Transition source="13" dest="1" event="3"/>
		<Transition source="13" dest="1" event="4"/>
		<Transition source="13" dest="1" event="5"/>
		<Transition source="13" dest="1" event="6"/>
		<Transition source="13" dest="1" event="7"/>
		<Transition source="13" dest="13" event="8"/>
		<Transition source="13" dest="1" event="9"/>
		<Transition source="13" dest="13" event="10"/>
		<Transition source="13" dest="1" event="11"/>
		<Transition source="13" dest="0" event="12"/>
		<Transition source="13" dest="13" event="13"/>
		<Transition source="13" dest="1" event="14"/>
		<Transition source="13" dest="1" event="15"/>
		<Transition source="13" dest="13" event="16"/>
		<Transition source="13" dest="13" event="17"/>
		<Transition source="13" dest="13" event="18"/>
		<Transition source="13" dest="13" event="20"/>
	</Transitions>
</Automaton>
</Automata>
