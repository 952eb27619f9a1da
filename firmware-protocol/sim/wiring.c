/* What is wired to the pins. It is written from the pin table in docs/firmware.md and Arduino's own pin names, and
 * shares nothing with the firmware. */
#include "sim.h"
#include <simavr/avr_adc.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_ioport.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STOP = 2, LATCH = 10, PHASE_CLOCK = 11, ATTENUATOR_CLOCK = 13, MAX_MOTORS = 9, MAX_LANES = 8, MAX_PINS = 70 };
enum { LONGEST_STEP_US = 100, REFERENCE_MV = 3300, NOISE_MV = 3 };
/* ADCSRA, its enable bit, and a conversion of 13 clocks at 1/128 of the processor's. */
enum { CONVERTER_CONTROL = 0x7A, CONVERTER_ON = 0x80, CONVERSION_CYCLES = 13 * 128 };

static const struct board {
    const char *name, *processor;
    const char *ports; /* the port and bit of D0, D1 and so on, and then of A0, A1 and so on */
    unsigned motors, lanes;
    uint8_t first_pulse, first_lane, direction[MAX_MOTORS], home[MAX_MOTORS];
} boards[] = {
    {"uno", "atmega328p", "D0D1D2D3D4D5D6D7B0B1B2B3B4B5C0C1C2C3C4C5", 5, 4, 3, 15, {0, 0, 0, 8, 9}, {0, 0, 0, 12, 19}},
    {"mega",
     "atmega2560",
     "E0E1E4E5G5E3H3H4H5H6B4B5B6B7J1J0H1H0D3D2D1D0A0A1A2A3A4A5A6A7C7C6C5C4C3C2C1C0D7G2G1G0L7L6L5L4L3L2L1L0B3B2B1B0"
     "F0F1F2F3F4F5F6F7K0K1K2K3K4K5K6K7",
     9,
     8,
     30,
     22,
     {39, 40, 41, 42, 43, 44, 45, 46, 47},
     {62, 63, 64, 65, 66, 67, 68, 69, 48}},
};

static const struct board *board;
static avr_t *chip;
static bool levels[MAX_PINS], driven[MAX_PINS];
static uint64_t changed_at[MAX_PINS], stray_conversion_until;
static unsigned registers[2][MAX_LANES];
static struct {
    bool placed, beyond_is_high;
    long steps_away;
} switches[MAX_MOTORS];

static avr_irq_t *irq_of(unsigned pin)
{
    return avr_io_getirq(chip, (uint32_t)AVR_IOCTL_IOPORT_GETIRQ(board->ports[2 * pin]),
                         board->ports[2 * pin + 1] - '0');
}

/* simavr lets a pull-up win, unless it is told every outside level of that port. */
static void drive(unsigned pin, bool high)
{
    levels[pin] = high;
    driven[pin] = true;
    char port = board->ports[2 * pin];
    unsigned mask = 0, value = 0;
    for (unsigned other = 0; other < MAX_PINS; other++) {
        if (driven[other] && board->ports[2 * other] == port) {
            unsigned bit = (unsigned)(board->ports[2 * other + 1] - '0');
            mask |= 1U << bit;
            value |= (unsigned)levels[other] << bit;
        }
    }
    avr_ioport_external_t outside = {.name = (unsigned)port & 0x7FU, .mask = mask & 0xFF, .value = value & 0xFF};
    avr_ioctl(chip, (uint32_t)AVR_IOCTL_IOPORT_SET_EXTERNAL(port), &outside);
    avr_raise_irq(irq_of(pin), !high); /* or an unchanged level would be filtered out */
    avr_raise_irq(irq_of(pin), high);
}

static void update_switch(unsigned motor)
{
    long away = switches[motor].steps_away;
    bool open = !switches[motor].placed || (switches[motor].beyond_is_high ? away > 0 : away < 0);
    if (open != levels[board->home[motor]] || !driven[board->home[motor]])
        drive(board->home[motor], open);
}

static void violation(const char *what)
{
    printf("violation %lu %s\n", now_cycles(), what);
}

static void pulse_ended(unsigned motor, uint64_t rose_at)
{
    uint64_t width = now_cycles() - rose_at;
    unsigned direction = board->direction[motor];
    if (width > LONGEST_STEP_US * CYCLES_PER_US) {
        printf("pulse %lu %u %lu\n", now_cycles(), motor, width);
        return;
    }
    if (!direction || width < 5 * CYCLES_PER_US || changed_at[direction] + 5 * CYCLES_PER_US > rose_at)
        violation("a step was under 5 us long, or came within 5 us of a change of direction");
    printf("step %lu %u %d\n", now_cycles(), motor, levels[direction] ? 1 : -1);
    switches[motor].steps_away -= levels[direction] ? 1 : -1;
    if (direction)
        update_switch(motor);
}

static void clock_rose(unsigned bus)
{
    if (levels[LATCH])
        violation("a clock ran while the latch was high");
    for (unsigned lane = 0; lane < board->lanes; lane++)
        registers[bus][lane] = registers[bus][lane] << 1 | levels[board->first_lane + lane];
}

/* Each chip's last 16 bits, the newest lowest: first the shifters, then the attenuators. */
static void latch_rose(void)
{
    printf("latch %lu", now_cycles());
    for (unsigned chip_index = 0; chip_index < 2 * board->lanes; chip_index++)
        printf(" %u", registers[chip_index / board->lanes][chip_index % board->lanes] & 0xFFFF);
    putchar('\n');
}

static void pin_changed(avr_irq_t *irq, uint32_t value, void *parameter)
{
    (void)irq;
    unsigned pin = (unsigned)(uintptr_t)parameter;
    bool high = value & 1;
    if (high == levels[pin])
        return;
    levels[pin] = high;
    if (pin - board->first_pulse < board->motors && !high)
        pulse_ended(pin - board->first_pulse, changed_at[pin]);
    else if (pin - board->first_lane < board->lanes && (levels[PHASE_CLOCK] || levels[ATTENUATOR_CLOCK]))
        violation("data changed while a clock was high");
    else if ((pin == PHASE_CLOCK || pin == ATTENUATOR_CLOCK) && high)
        clock_rose(pin == ATTENUATOR_CLOCK);
    else if (pin == LATCH && high)
        latch_rose();
    changed_at[pin] = now_cycles();
}

/* Idle sleep starts a conversion if the converter is on (the data sheet's "ADC Noise Canceler"). simavr omits that. */
void wiring_sleep(void)
{
    if ((chip->data[CONVERTER_CONTROL] & CONVERTER_ON) && now_cycles() >= stray_conversion_until)
        stray_conversion_until = now_cycles() + CONVERSION_CYCLES;
}

/* A burst of conversions is one reading of the physics, with the converter's own noise on each. */
static void conversion_began(avr_irq_t *irq, uint32_t value, void *parameter)
{
    static uint64_t last_at;
    static double level_mv;
    (void)irq, (void)value, (void)parameter;
    if (now_cycles() < stray_conversion_until)
        violation("a conversion that sleep had started, of the input chosen before, was taken for a new one");
    if (!last_at || now_cycles() - last_at > 1000 * CYCLES_PER_US)
        level_mv = detector_mv();
    last_at = now_cycles();

    /* simavr's full scale is 1023 counts, where the data sheet's is 1024. It also truncates, where the chip rounds. */
    double mv = level_mv * 1024 / 1023 + REFERENCE_MV / 2048.0 + NOISE_MV * (drand48() - drand48());
    avr_raise_irq(avr_io_getirq(chip, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0), mv > 0 ? (uint32_t)(mv + 0.5) : 0);
}

const char *wiring_choose(const char *name)
{
    for (board = boards; board < boards + sizeof boards / sizeof *boards; board++) {
        if (strcmp(board->name, name) == 0)
            return board->processor;
    }
    return NULL;
}

static void watch(unsigned pin)
{
    avr_irq_register_notify(irq_of(pin), pin_changed, (void *)(uintptr_t)pin);
}

void wiring_attach(avr_t *avr)
{
    chip = avr;
    chip->aref = REFERENCE_MV;
    watch(LATCH);
    watch(PHASE_CLOCK);
    watch(ATTENUATOR_CLOCK);
    for (unsigned lane = 0; lane < board->lanes; lane++)
        watch(board->first_lane + lane);
    for (unsigned motor = 0; motor < board->motors; motor++) {
        watch(board->first_pulse + motor);
        if (board->direction[motor]) {
            watch(board->direction[motor]);
            update_switch(motor);
        }
    }
    drive(STOP, false);
    avr_irq_register_notify(avr_io_getirq(chip, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER), conversion_began, NULL);
}

void wiring_refresh(void)
{
    /* simavr would look at a low interrupt pin in every cycle, although the firmware enables none. */
    for (uint8_t interrupt = 0; interrupt < EXTINT_COUNT; interrupt++)
        avr_extint_set_strict_lvl_trig(chip, interrupt, 0);
    for (unsigned pin = 0; pin < MAX_PINS; pin++) {
        if (driven[pin])
            drive(pin, levels[pin]);
        else if (levels[pin])
            avr_raise_irq(irq_of(pin), levels[pin] = false);
    }
}

void wiring_press_stop(bool pressed)
{
    drive(STOP, pressed);
}

bool wiring_place_switch(unsigned motor, long steps, bool beyond_is_high)
{
    if (motor >= board->motors || !board->home[motor])
        return false;
    switches[motor].placed = true;
    switches[motor].beyond_is_high = beyond_is_high;
    switches[motor].steps_away = steps;
    update_switch(motor);
    return true;
}
