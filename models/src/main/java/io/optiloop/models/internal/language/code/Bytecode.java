package io.optiloop.models.internal.language.code;

import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Turns nodes into a {@link GeneratedFunction}. No text of the user's reaches the generated class.
 */
public final class Bytecode {
  // An instruction takes under 56 bytes, and the JVM does not optimise a method over 8000.
  private static final int METHOD_INSTRUCTIONS = 140;
  // So many methods cannot overflow a class's pool of constants.
  private static final int CLASS_METHODS = 50;
  // From so many terms on, a program begins as a tape.
  private static final int LARGE = 5000;
  private static final String BASE = Type.getInternalName(GeneratedFunction.class);
  private static final String NAME = BASE + "Code";
  private static final String SUBROUTINE = Type.getInternalName(Subroutine.class);
  private static final String SIGNATURE = "([DI[D[D[D[D[L" + SUBROUTINE + ";)V";
  private static final int FREE = 0;
  private static final int AT = 1;
  private static final int HELD = 2;
  private static final int VALUES = 3;
  private static final int SLOPES = 4;
  private static final int SPILL = 5;
  private static final int SUBROUTINES = 6;
  private static final int COMPUTE = -1;

  /** A kernel, and the length of the spill array that it needs. */
  public record Code(GeneratedFunction kernel, int spill) {}

  /** Computes a node, or stores it in one of the arrays. */
  private record Instruction(Term node, int array, int index) {}

  private final Map<Term, Integer> hoisted;
  private final List<Instruction> instructions = new ArrayList<>();
  private final Map<Term, Integer> spilled = new HashMap<>();
  private final Map<Term, Integer> locals = new HashMap<>();

  /** Where each call's operands, and then its results, lie in the spill array. */
  private final Map<Term, Integer> frames = new HashMap<>();

  private int spillLength;

  private Bytecode(Map<Term, Integer> hoisted) {
    this.hoisted = hoisted;
  }

  /** The hoisted nodes are not computed, but read from their places among the held arguments. */
  public static Code compile(List<Term> values, List<Term> slopes, Map<Term, Integer> hoisted) {
    List<Term> nodes =
        Graph.needed(Stream.concat(values.stream(), slopes.stream()).toList(), hoisted.keySet());
    if (nodes.size() < LARGE
        || nodes.stream().anyMatch(node -> node.op.calls() || node.op.readsTable())) {
      return generate(nodes, values, slopes, hoisted);
    }
    Tape tape =
        new Tape(
            nodes,
            values,
            slopes,
            hoisted,
            () -> generate(nodes, values, slopes, hoisted).kernel());
    return new Code(tape, tape.length);
  }

  private static Code generate(
      List<Term> nodes, List<Term> values, List<Term> slopes, Map<Term, Integer> hoisted) {
    Bytecode code = new Bytecode(hoisted);
    code.plan(nodes, values, slopes);
    List<GeneratedFunction> classes = new ArrayList<>();
    int size = METHOD_INSTRUCTIONS * CLASS_METHODS;
    for (int from = 0; from < code.instructions.size(); from += size) {
      classes.add(code.define(from, Math.min(code.instructions.size(), from + size)));
    }
    GeneratedFunction kernel = classes.size() == 1 ? classes.get(0) : new Sequence(classes);
    return new Code(kernel, code.spillLength);
  }

  private void plan(List<Term> nodes, List<Term> values, List<Term> slopes) {
    List<Term> roots = new ArrayList<>(values);
    roots.addAll(slopes);
    for (Term node : nodes) {
      if (node.operands.length > 0 && !hoisted.containsKey(node)) {
        plan(node);
      }
    }
    for (int i = 0; i < roots.size(); i++) {
      boolean value = i < values.size();
      instructions.add(
          new Instruction(roots.get(i), value ? VALUES : SLOPES, value ? i : i - values.size()));
    }
    // The sort is stable, so each store follows its node at once.
    instructions.sort(Comparator.comparingInt(instruction -> instruction.node.id));
    Map<Term, Integer> methods = new HashMap<>();
    for (int k = 0; k < instructions.size(); k++) {
      Instruction instruction = instructions.get(k);
      int method = k / METHOD_INSTRUCTIONS;
      Term[] used = {instruction.node};
      if (instruction.array == COMPUTE) {
        methods.put(instruction.node, method);
        used = instruction.node.op.calls() ? new Term[0] : instruction.node.operands;
      }
      for (Term node : used) {
        if (methods.getOrDefault(node, method) != method && !spilled.containsKey(node)) {
          spilled.put(node, spillLength++);
        }
      }
    }
  }

  private void plan(Term node) {
    if (node.op == Op.RESULT) {
      Term call = node.operands[0];
      spilled.put(node, frame(call) + call.operands.length + node.index());
      return;
    }
    instructions.add(new Instruction(node, COMPUTE, 0));
    if (node.op.calls()) {
      frames.put(node, spillLength);
      for (Term operand : node.operands) {
        instructions.add(new Instruction(operand, SPILL, spillLength++));
      }
      spillLength += Subroutine.resultCount(node);
    }
  }

  private int frame(Term call) {
    return Objects.requireNonNull(frames.get(call));
  }

  private GeneratedFunction define(int from, int to) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    writer.visit(Opcodes.V17, Opcodes.ACC_FINAL | Opcodes.ACC_SUPER, NAME, null, BASE, null);
    MethodVisitor constructor = writer.visitMethod(0, "<init>", "()V", null, null);
    constructor.visitVarInsn(Opcodes.ALOAD, 0);
    constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, BASE, "<init>", "()V", false);
    end(constructor);
    MethodVisitor run = writer.visitMethod(0, "run", SIGNATURE, null, null);
    for (int first = from; first < to; first += METHOD_INSTRUCTIONS) {
      String name = "part" + first;
      for (int parameter = FREE; parameter <= SUBROUTINES; parameter++) {
        run.visitVarInsn(parameter == AT ? Opcodes.ILOAD : Opcodes.ALOAD, parameter + 1);
      }
      run.visitMethodInsn(Opcodes.INVOKESTATIC, NAME, name, SIGNATURE, false);
      MethodVisitor part = writer.visitMethod(Opcodes.ACC_STATIC, name, SIGNATURE, null, null);
      locals.clear();
      for (int k = first; k < Math.min(to, first + METHOD_INSTRUCTIONS); k++) {
        write(part, instructions.get(k));
      }
      end(part);
    }
    end(run);
    try {
      Class<?> type =
          MethodHandles.lookup().defineHiddenClass(writer.toByteArray(), true).lookupClass();
      return type.asSubclass(GeneratedFunction.class).getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("generated code could not be loaded", e);
    }
  }

  private void write(MethodVisitor out, Instruction instruction) {
    Term node = instruction.node;
    if (instruction.array != COMPUTE) {
      store(out, node, instruction.array, instruction.index);
      return;
    }
    if (node.op.calls()) {
      address(out, SUBROUTINES, node.index());
      out.visitInsn(Opcodes.AALOAD);
      address(out, SPILL, frame(node));
      String name = node.op == Op.CALL ? "solve" : "differentiate";
      out.visitMethodInsn(Opcodes.INVOKEINTERFACE, SUBROUTINE, name, "([DI)V", true);
      return;
    }
    for (Term operand : node.operands) {
      load(out, operand);
    }
    operate(out, node);
    keep(out, node);
    Integer place = spilled.get(node);
    if (place != null) {
      store(out, node, SPILL, place);
    }
  }

  private static void operate(MethodVisitor out, Term node) {
    Op op = node.op;
    if (op.owner == null) {
      out.visitInsn(
          switch (op) {
            case ADD -> Opcodes.DADD;
            case SUBTRACT -> Opcodes.DSUB;
            case MULTIPLY -> Opcodes.DMUL;
            case DIVIDE -> Opcodes.DDIV;
            default -> Opcodes.DNEG;
          });
      return;
    }
    if (op.readsTable()) {
      address(out, HELD, (int) node.number);
    }
    out.visitMethodInsn(
        Opcodes.INVOKESTATIC,
        Type.getInternalName(op.owner),
        op.name().toLowerCase(Locale.ROOT),
        op.readsTable() ? "(D[DI)D" : "(" + "D".repeat(op.arity) + ")D",
        false);
  }

  private void load(MethodVisitor out, Term node) {
    if (node.op == Op.CONSTANT) {
      out.visitLdcInsn(node.number);
      return;
    }
    Integer local = locals.get(node);
    if (local != null) {
      out.visitVarInsn(Opcodes.DLOAD, local);
      return;
    }
    Integer place = spilled.get(node);
    if (place != null) {
      address(out, SPILL, place);
    } else {
      address(out, node.op == Op.FREE ? FREE : HELD, hoisted.getOrDefault(node, (int) node.number));
    }
    out.visitInsn(Opcodes.DALOAD);
    out.visitInsn(Opcodes.DUP2);
    keep(out, node);
  }

  private void keep(MethodVisitor out, Term node) {
    int local = SUBROUTINES + 1 + 2 * locals.size();
    locals.put(node, local);
    out.visitVarInsn(Opcodes.DSTORE, local);
  }

  private void store(MethodVisitor out, Term node, int array, int index) {
    address(out, array, index);
    load(out, node);
    out.visitInsn(Opcodes.DASTORE);
  }

  private static void address(MethodVisitor out, int array, int index) {
    out.visitVarInsn(Opcodes.ALOAD, array);
    if (index <= Short.MAX_VALUE) {
      out.visitIntInsn(index <= Byte.MAX_VALUE ? Opcodes.BIPUSH : Opcodes.SIPUSH, index);
    } else {
      out.visitLdcInsn(index);
    }
    if (array == FREE || array == VALUES) {
      out.visitVarInsn(Opcodes.ILOAD, AT);
      out.visitInsn(Opcodes.IADD);
    }
  }

  private static void end(MethodVisitor method) {
    method.visitInsn(Opcodes.RETURN);
    method.visitMaxs(0, 0);
    method.visitEnd();
  }

  /** Code that takes several classes, or none. */
  private static final class Sequence extends GeneratedFunction {
    private final GeneratedFunction[] parts;

    Sequence(List<GeneratedFunction> parts) {
      this.parts = parts.toArray(new GeneratedFunction[0]);
    }

    @Override
    public void run(
        double[] free,
        int at,
        double[] held,
        double[] values,
        double[] slopes,
        double[] spill,
        Subroutine[] subroutines) {
      for (GeneratedFunction part : parts) {
        part.run(free, at, held, values, slopes, spill, subroutines);
      }
    }
  }
}
