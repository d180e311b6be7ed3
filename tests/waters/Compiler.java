// Reads one module's path from each line of input, has Waters compile it, and answers with one line of JSON.

import java.io.BufferedReader;
import java.io.File;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import net.sourceforge.waters.model.base.NamedProxy;
import net.sourceforge.waters.model.compiler.CompilerOperatorTable;
import net.sourceforge.waters.model.compiler.ModuleCompiler;
import net.sourceforge.waters.model.des.AutomatonProxy;
import net.sourceforge.waters.model.des.ProductDESProxy;
import net.sourceforge.waters.model.expr.OperatorTable;
import net.sourceforge.waters.model.marshaller.DocumentManager;
import net.sourceforge.waters.model.marshaller.ProxyUnmarshaller;
import net.sourceforge.waters.model.module.ModuleProxy;
import net.sourceforge.waters.model.module.ModuleProxyFactory;
import net.sourceforge.waters.plain.des.ProductDESElementFactory;
import net.sourceforge.waters.plain.module.ModuleElementFactory;

public class Compiler {
    public static void main(String[] arguments) throws Exception {
        PrintStream answers = new PrintStream(System.out, true, "UTF-8");
        System.setOut(System.err);
        ProxyUnmarshaller<?> reader = moduleReader();
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String path; (path = requests.readLine()) != null; ) {
            try {
                answers.println(json(compiled(reader, new File(path))));
            } catch (Exception | AssertionError refusal) {
                Throwable cause = refusal.getCause();
                answers.println(quoted(refusal + (cause == null ? "" : ": " + cause)));
            }
        }
    }

    /** The reader checks each file against Waters' schema. Later releases replaced its class. */
    private static ProxyUnmarshaller<?> moduleReader() throws Exception {
        Class<?> type;
        try {
            type = Class.forName("net.sourceforge.waters.model.marshaller.SAXModuleMarshaller");
        } catch (ClassNotFoundException earlierRelease) {
            type = Class.forName("net.sourceforge.waters.model.marshaller.JAXBModuleMarshaller");
        }
        return (ProxyUnmarshaller<?>) type.getConstructor(ModuleProxyFactory.class, OperatorTable.class)
            .newInstance(ModuleElementFactory.getInstance(), CompilerOperatorTable.getInstance());
    }

    private static ProductDESProxy compiled(ProxyUnmarshaller<?> reader, File file) throws Exception {
        DocumentManager documents = new DocumentManager();
        documents.registerUnmarshaller(reader);
        ModuleProxy module = (ModuleProxy) documents.load(file);
        ModuleCompiler compiler = new ModuleCompiler(documents, ProductDESElementFactory.getInstance(), module);
        compiler.setNormalizationEnabled(true);
        compiler.setAutomatonVariablesEnabled(true);
        // The optimizer drops events that are self-looped everywhere, which would change the language.
        compiler.setOptimizationEnabled(false);
        return compiler.compile();
    }

    private static String json(ProductDESProxy model) {
        return List.of(
            each(model.getEvents(), event -> List.of(name(event), quoted(event.getKind()), event.isObservable())),
            each(model.getAutomata(), Compiler::json)).toString();
    }

    private static List<?> json(AutomatonProxy automaton) {
        return List.of(
            name(automaton),
            quoted(automaton.getKind()),
            each(automaton.getEvents(), Compiler::name),
            each(automaton.getStates(), state ->
                List.of(name(state), state.isInitial(), each(state.getPropositions(), Compiler::name))),
            each(automaton.getTransitions(), step ->
                List.of(name(step.getSource()), name(step.getEvent()), name(step.getTarget()))));
    }

    private static <T> List<?> each(Collection<T> items, Function<T, ?> written) {
        return items.stream().map(written).collect(Collectors.toList());
    }

    private static String name(NamedProxy named) {
        return quoted(named.getName());
    }

    private static String quoted(Object text) {
        return '"' + text.toString().replaceAll("[\\\\\"]", "\\\\$0").replaceAll("\\p{Cntrl}", " ") + '"';
    }
}
