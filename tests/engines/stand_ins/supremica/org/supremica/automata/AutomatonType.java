// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata;

public enum AutomatonType { PLANT, SPECIFICATION, SUPERVISOR }
