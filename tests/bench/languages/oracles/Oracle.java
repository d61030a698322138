import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.*;
import javax.tools.*;

/** The declarations of Java files, by javac's tree API. The scanner's argument is the containers. */
public class Oracle extends TreePathScanner<Void, String> {
    private static final Pattern COMMENT = Pattern.compile("(?s)/\\*.*?\\*/|//[^\n]*|\"(?:[^\"\\\\\n]|\\\\.)*+\"|'\\\\?.'");

    private final CompilationUnitTree unit;
    private final SourcePositions positions;
    private final String code;
    private final StringBuilder rows = new StringBuilder();

    Oracle(CompilationUnitTree unit, SourcePositions positions) throws IOException {
        this.unit = unit;
        this.positions = positions;
        code = COMMENT.matcher(unit.getSourceFile().getCharContent(true)).replaceAll(m -> " ".repeat(m.group().length()));
    }

    /** The tree API has no position for a name, so it is looked for after the parts that precede it. */
    private void add(Tree node, CharSequence name, String role, String form, String classes, String containers, Tree... before) {
        long from = positions.getStartPosition(unit, node);
        for (Tree part : before) {
            while (part instanceof ArrayTypeTree array) part = array.getType();
            if (part != null && !form.equals("enum constant")) from = Math.max(from, positions.getEndPosition(unit, part));
        }
        Matcher match = Pattern.compile("(?<![\\w$@])" + Pattern.quote(name.toString()) + "(?![\\w$])").matcher(code);
        if (!match.find((int) from)) throw new IllegalStateException(name + " is not in " + unit.getSourceFile());
        long line = unit.getLineMap().getLineNumber(match.start());
        rows.append(String.join("\t", unit.getSourceFile().getName(), "" + line, role, form, name, classes, containers) + "\n");
    }

    private String unlessLocal(String role) {
        for (Tree outer : getCurrentPath().getParentPath())
            if (outer instanceof BlockTree || outer instanceof NewClassTree) return "neutral";
        return role;
    }

    @Override
    public Void visitPackage(PackageTree node, String containers) {
        String name = node.getPackageName().toString();
        long line = unit.getLineMap().getLineNumber(positions.getStartPosition(unit, node.getPackageName()));
        rows.append(unit.getSourceFile().getName() + "\t" + line + "\tneutral\tpackage clause\t" + name + "\tmodule\t-\n");
        return null;
    }

    @Override
    public Void visitClass(ClassTree node, String containers) {
        if (node.getSimpleName().isEmpty()) return super.visitClass(node, containers);
        add(node, node.getSimpleName(), unlessLocal("wanted"), "type", "type", containers, node.getModifiers());
        return super.visitClass(node, node.getSimpleName().toString());
    }

    @Override
    public Void visitMethod(MethodTree node, String containers) {
        boolean isConstructor = node.getReturnType() == null;
        add(node, isConstructor ? containers : node.getName(), unlessLocal("member"), isConstructor ? "constructor" : "method",
            "callable", containers, node.getModifiers(), node.getReturnType());
        return super.visitMethod(node, containers);
    }

    @Override
    public Void visitVariable(VariableTree node, String containers) {
        Tree owner = getCurrentPath().getParentPath().getLeaf();
        boolean isConstant = owner.getKind() == Tree.Kind.ENUM && positions.getEndPosition(unit, node.getType()) < 0;
        String form = isConstant ? "enum constant" : owner instanceof ClassTree ? "field" : owner instanceof MethodTree ? "parameter" : "local";
        add(node, node.getName(), owner instanceof ClassTree ? unlessLocal("member") : "junk", form, "value", containers, node.getType());
        return super.visitVariable(node, containers);
    }

    public static void main(String[] arguments) throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        List<String> paths = new BufferedReader(new InputStreamReader(System.in)).lines().toList();
        StandardJavaFileManager files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
        JavacTask task = (JavacTask) compiler.getTask(null, files, null, null, null, files.getJavaFileObjectsFromStrings(paths));
        for (CompilationUnitTree unit : task.parse()) {
            Oracle oracle = new Oracle(unit, Trees.instance(task).getSourcePositions());
            oracle.scan(unit, "- " + String.valueOf(unit.getPackageName()).replaceAll(".*\\.", ""));
            System.out.write(oracle.rows.toString().getBytes(StandardCharsets.UTF_8));
        }
        System.out.flush();
    }
}
