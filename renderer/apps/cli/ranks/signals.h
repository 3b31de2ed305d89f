/* Signals that ask the program to stop, held off until it has saved its work. */
#pragma once

/* From now on `signal` is only noted. Another, a second or more after the first, ends the program at once. */
void pr_stop_catch(int signal);

/* The signal that has been noted, or 0. */
int pr_stop_signal(void);

/* If a signal has been noted, dies of it, which tells a shell to give up its loop or script too. */
void pr_stop_obey(void);
