"""
Make Sage's ``alarm`` reach Normaliz, which listens for SIGINT alone.

A Python signal handler cannot do this, since it would run only after Normaliz has returned.
"""

from cpython.exc cimport PyErr_CheckSignals

cdef extern from *:
    """
    #include <signal.h>
    #include <string.h>

    static struct sigaction previous_action;
    static volatile sig_atomic_t forwarding = 0, rang = 0;

    static void on_alarm(int number) { rang = 1; raise(SIGINT); }

    static void start_forwarding(void) {
        struct sigaction action;
        if (forwarding) return;
        memset(&action, 0, sizeof action);
        action.sa_handler = on_alarm;
        rang = 0;
        forwarding = sigaction(SIGALRM, &action, &previous_action) == 0;
    }

    static int stop_forwarding(void) {
        if (!forwarding) return 0;
        sigaction(SIGALRM, &previous_action, NULL);
        forwarding = 0;
        return rang;
    }

    static void ring(void) { raise(SIGALRM); }
    """
    void start_forwarding()
    int stop_forwarding()
    void ring()


def forward_alarm():
    """Turn SIGALRM into SIGINT."""
    start_forwarding()


def restore_alarm():
    """Undo :func:`forward_alarm`, and hand an alarm that rang meanwhile to its own handler. Tell if one did."""
    cdef bint has_rung = stop_forwarding()
    if has_rung:
        try:
            PyErr_CheckSignals()
        except KeyboardInterrupt:  # the SIGINT that stood for the alarm, if Normaliz did not take it
            pass
        ring()
        PyErr_CheckSignals()
    return has_rung
