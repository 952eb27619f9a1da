/* The Arduino port's start-up, tick, converter and EEPROM. */
#include "board.h"
#include "peripherals.h"
#include "pins.h"
#include <avr/eeprom.h>
#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

static volatile bool locked;
static volatile uint8_t ticks_owed;

static const uint8_t *to_store;
static uint8_t left_to_store;

void port_lock(void)
{
    locked = true;
    __asm__ volatile("" ::: "memory");
}

void port_unlock(void)
{
    __asm__ volatile("" ::: "memory");
    locked = false;
}

/* Interrupts are on throughout, so that the tick holds up neither a servo edge nor a received byte. */
ISR(TIMER2_COMPA_vect, ISR_NOBLOCK)
{
    cli();
    ticks_owed++;
    if (!locked) {
        locked = true;
        do {
            sei();
            board_tick();
            cli();
        } while (--ticks_owed);
        locked = false;
    }
    sei();
}

/* The reference is always the AREF pin. Choosing an inner one would short whatever is wired there. */
uint16_t port_sample(uint8_t input)
{
    ADMUX = input;
    ADCSRA |= _BV(ADEN) | _BV(ADSC);
    loop_until_bit_is_clear(ADCSRA, ADSC);
    return ADC;
}

void port_store(const void *bytes, uint8_t count)
{
    to_store = bytes;
    left_to_store = count;
}

void port_recall(void *bytes, uint8_t count)
{
    eeprom_read_block(bytes, 0, count);
}

/* A byte takes 3.4 ms to write, which the loop must not wait for. */
static void store_a_byte(void)
{
    if (left_to_store && eeprom_is_ready()) {
        left_to_store--;
        eeprom_update_byte((uint8_t *)(uintptr_t)left_to_store, to_store[left_to_store]);
    }
}

int main(void)
{
    /* A hang ends in a reset, and so in the safe state. */
    MCUSR = 0;
    wdt_enable(WDTO_250MS);

    pins_init();
    uart_init();
    servo_timer_init();
    ADCSRA = _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
    TCCR2A = _BV(WGM21);
    OCR2A = F_CPU / 32 / TICK_HZ - 1;
    TCCR2B = _BV(CS21) | _BV(CS20);
    TIMSK2 = _BV(OCIE2A);
    board_init();

    sleep_enable();
    sei();
    for (;;) {
        wdt_reset();
        board_poll();
        store_a_byte();
        /* With the converter on, sleep would start a conversion, which the next SAMPLE would take for its own. */
        ADCSRA &= (uint8_t)~_BV(ADEN);
        sleep_cpu(); /* until the next byte or tick */
    }
}
