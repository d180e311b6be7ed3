// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata.IO;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import org.supremica.automata.*;

public class AutomataToXML {
    private final Automaton automaton;

    public AutomataToXML(Automata automata) { automaton = automata.getFirstAutomaton(); }

    public void serialize(File file) throws IOException {
        List<String> labels = new ArrayList<>(automaton.getAlphabet().events.keySet());
        List<State> states = automaton.states;
        try (PrintWriter out = new PrintWriter(file, "ISO-8859-1")) {
            out.println("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>");
            out.println("<Automata name=\"Untitled\" major=\"0\" minor=\"9\">");
            if ("rubbish".equals(System.getenv("STAND_IN_MISBEHAVIOUR"))) {
                System.out.println("stand-in: I am confused");
                return;
            }
            out.printf("<Automaton name=\"%s\" type=\"Plant\"><Events>%n", automaton.name);
            for (String label : labels) {
                boolean controllable = automaton.getAlphabet().events.get(label).controllable;
                out.printf("<Event id=\"%d\" label=\"%s\" controllable=\"%b\"/>%n",
                    labels.indexOf(label), label, controllable);
            }
            out.println("</Events><States>");
            for (State state : states) {
                out.printf("<State id=\"%s\" name=\"%1$s\" initial=\"%b\" accepting=\"%b\"/>%n",
                    state.name, state.initial, state.accepting);
            }
            out.println("</States><Transitions>");
            for (State state : states) {
                state.next.forEach((label, target) -> out.printf(
                    "<Transition source=\"%s\" dest=\"%s\" event=\"%d\"/>%n",
                    state.name, target.name, labels.indexOf(label)));
            }
            out.println("</Transitions></Automaton></Automata>");
        }
    }
}
