// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata.algorithms;

import java.util.*;
import org.supremica.automata.*;

public class AutomataSynthesizer {
    /** A plant state and a specification state, which is null once the specification is broken. */
    private record Pair(State plant, State specification) {
        Pair after(String event) {
            State target = plant.next.get(event);
            return target == null ? null : new Pair(target, specification == null ? null : specification.next.get(event));
        }
    }

    private record Place(Set<Pair> estimate, Pair pair) {}

    private final Automaton plant, specification;
    private final Collection<LabeledEvent> events;
    private final Map<Set<Pair>, Map<String, Set<Pair>>> observer = new LinkedHashMap<>();
    private final Set<Set<Pair>> alive = new LinkedHashSet<>();

    public AutomataSynthesizer(Automata automata, SynchronizationOptions unused, SynthesizerOptions options) {
        plant = automata.members.get(0);
        specification = automata.members.get(1);
        events = plant.getAlphabet().events.values();
        require(plant.type == AutomatonType.PLANT && specification.type == AutomatonType.SPECIFICATION, "roles");
        require(plant.getAlphabet().events.keySet().equals(specification.getAlphabet().events.keySet()), "alphabets");
        require(options.type == SynthesisType.NONBLOCKING_CONTROLLABLE_NORMAL, "synthesis type");
        require(options.algorithm == SynthesisAlgorithm.MONOLITHIC_WATERS && options.purge && options.rename, "options");
        require(options.maximallyPermissive && options.maximallyPermissiveIncremental, "permissiveness");
        require(!(options.dialogOK || options.removeSupervisors || options.reduceSupervisors
            || options.localizeSupervisors || options.oneEventAtATime || options.addOnePlantAtATime), "extras");
        require(Boolean.getBoolean("java.awt.headless"), "display");
    }

    public Automata execute() throws Exception {
        String misbehaviour = String.valueOf(System.getenv("STAND_IN_MISBEHAVIOUR"));
        require(!misbehaviour.equals("crash"), "mood: I am confused");
        if (misbehaviour.equals("hang")) {
            System.out.println("stand-in: I am confused");
            Thread.sleep(600_000);
        }
        Set<Pair> start = closure(Set.of(new Pair(initial(plant), initial(specification))));
        observe(start);
        alive.addAll(observer.keySet());
        if (!misbehaviour.equals("wrong")) {
            while (alive.retainAll(stillAlive())) { }
        }
        Automata result = new Automata();
        result.addAutomaton(supervisor(start));
        if (misbehaviour.equals("several")) {
            System.out.println("stand-in: I am confused");
            result.addAutomaton(supervisor(start));
        }
        return result;
    }

    private static void require(boolean holds, String what) {
        if (!holds) throw new IllegalArgumentException("stand-in: bad " + what);
    }

    private static State initial(Automaton automaton) {
        return automaton.states.stream().filter(state -> state.initial).findFirst().orElseThrow();
    }

    private Set<Pair> closure(Set<Pair> seeds) {
        Set<Pair> members = new HashSet<>(seeds);
        for (Deque<Pair> pending = new ArrayDeque<>(seeds); !pending.isEmpty(); ) {
            Pair pair = pending.pop();
            for (LabeledEvent event : events) {
                Pair target = event.observable ? null : pair.after(event.label);
                if (target != null && members.add(target)) pending.add(target);
            }
        }
        return members;
    }

    private void observe(Set<Pair> start) {
        for (Deque<Set<Pair>> pending = new ArrayDeque<>(List.of(start)); !pending.isEmpty(); ) {
            Set<Pair> estimate = pending.pop();
            if (observer.putIfAbsent(estimate, new LinkedHashMap<>()) != null) continue;
            for (LabeledEvent event : events) {
                Set<Pair> targets = new HashSet<>();
                estimate.forEach(pair -> targets.add(pair.after(event.label)));
                targets.remove(null);
                if (!event.observable || targets.isEmpty()) continue;
                pending.add(closure(targets));
                observer.get(estimate).put(event.label, pending.getLast());
            }
        }
    }

    private Set<Set<Pair>> stillAlive() {
        Set<Place> coreachable = new HashSet<>();
        for (int before = -1; before < coreachable.size(); ) {
            before = coreachable.size();
            for (Set<Pair> estimate : alive) {
                for (Pair pair : estimate) {
                    if (pair.specification == null) continue;
                    boolean good = pair.plant.accepting && pair.specification.accepting;
                    for (LabeledEvent event : events) {
                        Set<Pair> next = event.observable ? observer.get(estimate).get(event.label) : estimate;
                        good |= coreachable.contains(new Place(next, pair.after(event.label)));
                    }
                    if (good) coreachable.add(new Place(estimate, pair));
                }
            }
        }
        Set<Set<Pair>> kept = new HashSet<>(alive);
        kept.removeIf(estimate -> estimate.stream().anyMatch(pair -> !coreachable.contains(new Place(estimate, pair))));
        for (LabeledEvent event : events) {
            if (event.controllable) continue;
            kept.removeIf(estimate -> !alive.contains(observer.get(estimate).getOrDefault(event.label, estimate)));
        }
        return kept;
    }

    private Automaton supervisor(Set<Pair> start) {
        Automaton supervisor = new Automaton("sup(plant||requirement)");
        if (!alive.contains(start)) return supervisor;
        Map<Set<Pair>, State> states = new HashMap<>();
        for (Set<Pair> estimate : alive) {
            states.put(estimate, supervisor.createUniqueState("S" + states.size()));
            supervisor.addState(states.get(estimate));
        }
        states.get(start).setInitial(true);
        for (LabeledEvent event : events) {
            boolean loopedEverywhere = alive.stream().allMatch(each -> each.equals(observer.get(each).get(event.label)));
            if (!event.observable || loopedEverywhere) continue;
            supervisor.getAlphabet().addEvent(event);
            for (Set<Pair> estimate : alive) {
                State target = states.get(observer.get(estimate).get(event.label));
                if (target != null) supervisor.addArc(new Arc(states.get(estimate), target, event));
            }
        }
        return supervisor;
    }
}
