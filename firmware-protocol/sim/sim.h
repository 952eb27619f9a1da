#ifndef SIM_H
#define SIM_H

#include <simavr/sim_avr.h>
#include <stdbool.h>
#include <stdint.h>

enum { CYCLES_PER_US = 16 };

/* main.c */
uint64_t now_cycles(void);
/* Asks for the detector's output. */
double detector_mv(void);

/* wiring.c. Returns the processor of "uno" or "mega", or NULL. */
const char *wiring_choose(const char *name);
void wiring_attach(avr_t *avr);
/* Drives the inputs again, as after a reset. */
void wiring_refresh(void);
/* The processor has gone to sleep. */
void wiring_sleep(void);
void wiring_press_stop(bool pressed);
/* The motor's switch closes this many steps from where it is now, counted with DIR high, and stays closed beyond. */
bool wiring_place_switch(unsigned motor, long steps, bool beyond_is_high);

#endif
