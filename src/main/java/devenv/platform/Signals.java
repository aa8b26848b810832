package devenv.platform;

import java.lang.reflect.Proxy;

/** Ctrl-C, for a child that has the terminal. */
public final class Signals {
    private Signals() {}

    /** Leaves Ctrl-C to the child: a console or {@code psql} cancels its line, and carries on. */
    public static void leaveInterruptToChildren() {
        try {
            // Java has no supported API for this; by reflection, its absence costs only this courtesy.
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object ignoring = Proxy.newProxyInstance(
                    handler.getClassLoader(), new Class<?>[] {handler}, (self, method, arguments) -> null);
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance("INT"), ignoring);
        } catch (ReflectiveOperationException unavailable) {
            // Ctrl-C then ends both.
        }
    }
}
