import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SUPER;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.H_INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.H_INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.H_INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.H_NEWINVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Rewrites lambdas, and records' {@code equals} and {@code hashCode}, as plain classes in the jar. The JVM
 * would otherwise generate each on first use, at every start. Classes compiled for Java 5, as picocli's are, get the stack
 * maps of a later version, without which the JVM keeps them out of its caches.
 */
public final class Prelink {
    private static final Type OBJECT = Type.getType(Object.class);
    private static final Map<Integer, Integer> CALLS = Map.of(
            H_INVOKESTATIC,
            INVOKESTATIC,
            H_INVOKEVIRTUAL,
            INVOKEVIRTUAL,
            H_INVOKEINTERFACE,
            INVOKEINTERFACE,
            H_INVOKESPECIAL,
            INVOKESPECIAL,
            H_NEWINVOKESPECIAL,
            INVOKESPECIAL);

    private Prelink() {}

    /** Takes the jar, which it changes in place, and the directories in it. */
    public static void main(String[] arguments) throws IOException {
        Path path = Path.of(arguments[0]);
        try (FileSystem jar = FileSystems.newFileSystem(path);
                URLClassLoader original =
                        new URLClassLoader(new URL[] {path.toUri().toURL()})) {
            for (String directory : List.of(arguments).subList(1, arguments.length)) {
                for (Path file : classesIn(jar.getPath(directory))) {
                    ClassNode host = new ClassNode();
                    new ClassReader(Files.readAllBytes(file)).accept(host, 0);
                    if (host.version == Opcodes.V1_5) {
                        Files.write(file, withStackMaps(host, original));
                    }
                    for (ClassNode changed : link(host)) {
                        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
                        changed.accept(writer);
                        Files.write(jar.getPath(changed.name + ".class"), writer.toByteArray());
                    }
                }
            }
        }
    }

    private static byte[] withStackMaps(ClassNode old, ClassLoader hierarchy) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES) {
            @Override
            protected ClassLoader getClassLoader() {
                return hierarchy;
            }
        };
        old.version = Opcodes.V1_8;
        old.accept(writer);
        return writer.toByteArray();
    }

    private static List<Path> classesIn(Path directory) throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.filter(file -> file.toString().endsWith(".class")).toList();
        }
    }

    /** Returns the classes that are new or changed. */
    private static Set<ClassNode> link(ClassNode host) {
        Set<ClassNode> changed = new LinkedHashSet<>();
        for (MethodNode method : List.copyOf(host.methods)) {
            for (AbstractInsnNode instruction : method.instructions.toArray()) {
                if (!(instruction instanceof InvokeDynamicInsnNode site)) {
                    continue;
                }
                if (site.bsm.getName().equals("metafactory")) {
                    ClassNode lambda = lambdaClass(host, site);
                    method.instructions.set(site, new MethodInsnNode(INVOKESTATIC, lambda.name, "create$", site.desc));
                    changed.addAll(List.of(host, lambda));
                } else if (site.bsm.getOwner().equals("java/lang/runtime/ObjectMethods")
                        && !site.name.equals("toString")) {
                    rewriteByFields(host, method);
                    changed.add(host);
                }
            }
        }
        return changed;
    }

    /** The class holds what is captured, and calls back into its host, which alone may reach the lambda's body. */
    private static ClassNode lambdaClass(ClassNode host, InvokeDynamicInsnNode site) {
        Type erased = (Type) site.bsmArgs[0];
        Type[] captured = Type.getArgumentTypes(site.desc);
        Type[] parameters = Stream.concat(Stream.of(captured), Stream.of(erased.getArgumentTypes()))
                .toArray(Type[]::new);
        Method bridge = new Method("linked$" + host.methods.size(), erased.getReturnType(), parameters);
        ClassNode lambda = new ClassNode();
        lambda.visit(
                host.version,
                ACC_FINAL | ACC_SUPER | ACC_SYNTHETIC,
                host.name + "$$Linked" + host.methods.size(),
                null,
                OBJECT.getInternalName(),
                new String[] {Type.getReturnType(site.desc).getInternalName()});
        addBridge(host, bridge, site);
        addCapture(lambda, site);

        GeneratorAdapter code =
                new GeneratorAdapter(ACC_PUBLIC, new Method(site.name, erased.getDescriptor()), null, null, lambda);
        for (int i = 0; i < captured.length; i++) {
            code.loadThis();
            code.getField(Type.getObjectType(lambda.name), "captured" + i, captured[i]);
        }
        code.loadArgs();
        code.visitMethodInsn(INVOKESTATIC, host.name, bridge.getName(), bridge.getDescriptor(), isInterface(host));
        code.returnValue();
        return lambda;
    }

    private static void addCapture(ClassNode lambda, InvokeDynamicInsnNode site) {
        Type self = Type.getObjectType(lambda.name);
        Type[] captured = Type.getArgumentTypes(site.desc);
        Method constructor = new Method("<init>", Type.VOID_TYPE, captured);
        GeneratorAdapter code = new GeneratorAdapter(0, constructor, null, null, lambda);
        code.loadThis();
        code.invokeConstructor(OBJECT, Method.getMethod("void <init>()"));
        for (int i = 0; i < captured.length; i++) {
            lambda.visitField(ACC_FINAL, "captured" + i, captured[i].getDescriptor(), null, null);
            code.loadThis();
            code.loadArg(i);
            code.putField(self, "captured" + i, captured[i]);
        }
        code.returnValue();

        code = new GeneratorAdapter(ACC_STATIC, new Method("create$", site.desc), null, null, lambda);
        code.newInstance(self);
        code.dup();
        code.loadArgs();
        code.invokeConstructor(self, constructor);
        code.returnValue();
    }

    private static void addBridge(ClassNode host, Method bridge, InvokeDynamicInsnNode site) {
        Handle target = (Handle) site.bsmArgs[1];
        Type owner = Type.getObjectType(target.getOwner());
        List<Type> declared = new ArrayList<>(List.of(Type.getArgumentTypes(site.desc)));
        declared.addAll(List.of(((Type) site.bsmArgs[2]).getArgumentTypes()));
        List<Type> wanted = new ArrayList<>(List.of(Type.getArgumentTypes(target.getDesc())));
        boolean constructs = target.getTag() == H_NEWINVOKESPECIAL;

        int access = ACC_STATIC | ACC_SYNTHETIC | (isInterface(host) ? ACC_PUBLIC : 0);
        GeneratorAdapter code = new GeneratorAdapter(access, bridge, null, null, host);
        if (constructs) {
            code.newInstance(owner);
            code.dup();
        } else if (target.getTag() != H_INVOKESTATIC) {
            wanted.add(0, declared.get(0));
        }
        for (int i = 0; i < declared.size(); i++) {
            code.loadArg(i);
            convert(code, bridge.getArgumentTypes()[i], declared.get(i));
            convert(code, declared.get(i), wanted.get(i));
        }
        code.visitMethodInsn(
                CALLS.get(target.getTag()),
                target.getOwner(),
                target.getName(),
                target.getDesc(),
                target.isInterface());
        convert(code, constructs ? owner : Type.getReturnType(target.getDesc()), bridge.getReturnType());
        code.returnValue();
    }

    private static void convert(GeneratorAdapter code, Type from, Type to) {
        if (from.equals(to) || to.equals(Type.VOID_TYPE)) {
            return;
        }
        if (isPrimitive(from) && isPrimitive(to)) {
            code.cast(from, to);
        } else if (isPrimitive(from)) {
            code.valueOf(from);
        } else if (from.equals(Type.getType(Character.class)) && isPrimitive(to)) {
            code.unbox(Type.CHAR_TYPE);
            code.cast(Type.CHAR_TYPE, to);
        } else if (isPrimitive(to)) {
            code.unbox(to);
        } else {
            code.checkCast(to);
        }
    }

    /** Compares, or hashes, the array of a record's boxed fields. */
    private static void rewriteByFields(ClassNode record, MethodNode method) {
        Type self = Type.getObjectType(record.name);
        Type arrays = Type.getType(Arrays.class);
        method.instructions.clear();
        method.localVariables = null;
        GeneratorAdapter code = new GeneratorAdapter(method, method.access, method.name, method.desc);
        if (method.name.equals("hashCode")) {
            pushFields(code, record, code::loadThis);
            code.invokeStatic(arrays, Method.getMethod("int hashCode(Object[])"));
        } else {
            Label sameType = new Label();
            code.loadArg(0);
            code.instanceOf(self);
            code.ifZCmp(GeneratorAdapter.NE, sameType);
            code.push(false);
            code.returnValue();
            code.mark(sameType);
            method.visitFrame(Opcodes.F_SAME, 0, null, 0, null);
            pushFields(code, record, code::loadThis);
            pushFields(code, record, () -> {
                code.loadArg(0);
                code.checkCast(self);
            });
            code.invokeStatic(arrays, Method.getMethod("boolean equals(Object[], Object[])"));
        }
        code.returnValue();
    }

    private static void pushFields(GeneratorAdapter code, ClassNode record, Runnable pushRecord) {
        int count = record.recordComponents == null ? 0 : record.recordComponents.size();
        code.push(count);
        code.newArray(OBJECT);
        for (int i = 0; i < count; i++) {
            Type type = Type.getType(record.recordComponents.get(i).descriptor);
            code.dup();
            code.push(i);
            pushRecord.run();
            code.getField(Type.getObjectType(record.name), record.recordComponents.get(i).name, type);
            code.valueOf(type);
            code.arrayStore(OBJECT);
        }
    }

    private static boolean isInterface(ClassNode node) {
        return (node.access & Opcodes.ACC_INTERFACE) != 0;
    }

    private static boolean isPrimitive(Type type) {
        return type.getSort() < Type.ARRAY;
    }
}
