// Waters' compositional synthesis of one .wmod file, as a whole process. It prints whether a supervisor exists.
// It is written for the build of May 2019, and unlike `supervise` it writes no result.

import java.io.File;
import net.sourceforge.waters.analysis.compositional.AutomataSynthesisAbstractionProcedureFactory;
import net.sourceforge.waters.analysis.compositional.CompositionalAutomataSynthesizer;
import net.sourceforge.waters.model.compiler.CompilerOperatorTable;
import net.sourceforge.waters.model.compiler.ModuleCompiler;
import net.sourceforge.waters.model.des.ProductDESProxyFactory;
import net.sourceforge.waters.model.marshaller.DocumentManager;
import net.sourceforge.waters.model.marshaller.JAXBModuleMarshaller;
import net.sourceforge.waters.model.module.ModuleProxy;
import net.sourceforge.waters.plain.des.ProductDESElementFactory;
import net.sourceforge.waters.plain.module.ModuleElementFactory;

public class WatersPeer {
    public static void main(String[] arguments) throws Exception {
        ProductDESProxyFactory factory = ProductDESElementFactory.getInstance();
        DocumentManager documents = new DocumentManager();
        documents.registerUnmarshaller(
            new JAXBModuleMarshaller(ModuleElementFactory.getInstance(), CompilerOperatorTable.getInstance()));
        ModuleCompiler compiler =
            new ModuleCompiler(documents, factory, (ModuleProxy) documents.load(new File(arguments[0])));
        compiler.setNormalizationEnabled(true);
        compiler.setAutomatonVariablesEnabled(true);
        CompositionalAutomataSynthesizer synthesizer =
            new CompositionalAutomataSynthesizer(factory, AutomataSynthesisAbstractionProcedureFactory.WSOE);
        synthesizer.setModel(compiler.compile());
        System.out.println(synthesizer.run());
    }
}
