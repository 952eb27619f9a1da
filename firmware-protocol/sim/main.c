/* board-sim uno|mega FILE.elf [BOOTLOADER.hex]: runs the firmware in simavr, with its serial port on a
 * pseudo-terminal. With a bootloader every reset starts there, as an Arduino's fuses have it.
 *
 * The board's time passes only during `run`, and from a request on the terminal to the end of its reply, so a busy
 * machine changes no result. Each line of standard input is a command, answered by `ok CYCLE`:
 *
 *   run US                 let time pass
 *   pace                   from now on, also follow the wall clock
 *   feed HEX               queue bytes for the UART; replies come as `sent`, not on the terminal
 *   stop 0|1               release or press the emergency stop
 *   switch MOTOR STEPS 0|1 place a home switch
 *   drop COUNT             lose that many replies on their way to the terminal
 *   reset MS               reset the board, which then stays deaf for that long on the wall clock
 *   reset_on_open MS       do that each time the terminal is opened
 *
 * Standard output has `port PATH`, and then events as `NAME CYCLE ...`: pulse MOTOR CYCLES, step MOTOR +-1,
 * latch WORDS..., sent HEX, violation TEXT, and sample, which waits for the line `mv MILLIVOLTS`. */
#define _GNU_SOURCE
#include "sim.h"
#include <fcntl.h>
#include <poll.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_elf.h>
#include <simavr/sim_hex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

/* simavr's UART takes 11 bits for a byte. */
enum { BYTE_CYCLES = 1500, REPLY_WAIT_US = 20000, BOOT_US = 5000, LINE = 16384 };

static avr_t *avr;
static uint64_t cycles_before, next_byte_at, last_byte_at;
static uint8_t input[1 << 16], output[1 << 12];
static uint16_t input_head, input_tail;
static size_t output_count;
static int terminal;
static bool on_terminal, paced;
static long deaf_on_open_ms = -1, deaf_until_us, replies_to_drop;
static char deferred[LINE];

static _Noreturn void die(const char *why)
{
    fprintf(stderr, "board-sim: %s\n", why);
    exit(2);
}

static long wall_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

uint64_t now_cycles(void)
{
    return cycles_before + avr->cycle;
}

/* Standard input is unbuffered, so that poll tells the truth about it. */
static void read_line(char *line)
{
    fflush(stdout);
    if (!fgets(line, LINE, stdin))
        exit(0);
}

double detector_mv(void)
{
    printf("sample %lu\n", now_cycles());
    for (;;) {
        char line[LINE];
        double mv;
        read_line(line);
        if (sscanf(line, "mv %lf", &mv) == 1)
            return mv;
        strcpy(deferred, line);
    }
}

static void flush_output(void)
{
    if (output_count && on_terminal && replies_to_drop) {
        replies_to_drop--;
    } else if (output_count && on_terminal) {
        printf("time %lu\n", now_cycles());
        fflush(stdout);
        if (write(terminal, output, output_count) < 0)
            perror("board-sim: a reply was dropped");
    } else if (output_count) {
        printf("sent %lu ", now_cycles());
        for (size_t i = 0; i < output_count; i++)
            printf("%02X", output[i]);
        putchar('\n');
    }
    output_count = 0;
}

static void byte_sent(avr_irq_t *irq, uint32_t value, void *parameter)
{
    (void)irq, (void)parameter;
    if (output_count == sizeof output)
        flush_output();
    output[output_count++] = (uint8_t)value;
    last_byte_at = now_cycles();
}

static void queue(uint8_t byte)
{
    if (input_head == input_tail && next_byte_at < now_cycles())
        next_byte_at = now_cycles();
    input[input_head++] = byte;
}

/* What simavr forgets at a reset. */
static void reconnect(void)
{
    uint32_t no_console = 0;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_console);
    wiring_refresh();
}

static void run(uint64_t cycles)
{
    if (deaf_until_us) {
        input_tail = input_head;
        cycles_before += cycles;
        return;
    }
    for (uint64_t end = now_cycles() + cycles; now_cycles() < end;) {
        while (input_tail != input_head && next_byte_at <= now_cycles()) {
            avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT), input[input_tail++]);
            last_byte_at = now_cycles();
            next_byte_at += BYTE_CYCLES;
        }
        int state = avr_run(avr);
        if (state == cpu_Done || state == cpu_Crashed)
            die("the firmware crashed");
        if (avr->reset_pc && avr->pc == 0) /* the bootloader hands over, perhaps after a reset by the watchdog */
            reconnect();
    }
}

static void serve_request(void)
{
    uint8_t bytes[1024];
    ssize_t count = read(terminal, bytes, sizeof bytes);
    for (ssize_t i = 0; i < count; i++)
        queue(bytes[i]);
    on_terminal = true;
    do
        run(BYTE_CYCLES);
    while (input_tail != input_head ||
           now_cycles() - last_byte_at < (output_count ? 6 * BYTE_CYCLES : REPLY_WAIT_US * CYCLES_PER_US));
}

static void skip_sleep(avr_t *sleeper, avr_cycle_count_t cycles)
{
    (void)sleeper, (void)cycles;
    wiring_sleep();
}

static void reset(long deaf_ms)
{
    uint64_t before = now_cycles();
    avr_reset(avr);
    cycles_before = before - avr->cycle;
    avr_regbit_set(avr, avr->reset_flags.extrf);
    reconnect();
    input_tail = input_head;
    deaf_until_us = deaf_ms ? wall_us() + 1000 * deaf_ms : 0;
    run(BOOT_US * CYCLES_PER_US);
}

static void obey(const char *line)
{
    long number;
    unsigned motor, side;
    uint8_t byte;
    if (sscanf(line, "run %ld", &number) == 1) {
        run((uint64_t)number * CYCLES_PER_US);
    } else if (strncmp(line, "feed ", 5) == 0) {
        on_terminal = false;
        for (const char *at = line + 5; sscanf(at, "%2hhx", &byte) == 1; at += 2)
            queue(byte);
    } else if (sscanf(line, "stop %ld", &number) == 1) {
        wiring_press_stop(number);
    } else if (sscanf(line, "switch %u %ld %u", &motor, &number, &side) == 3) {
        if (!wiring_place_switch(motor, number, side))
            die("that motor has no home switch");
    } else if (sscanf(line, "drop %ld", &number) == 1) {
        replies_to_drop = number;
    } else if (sscanf(line, "reset %ld", &number) == 1) {
        reset(number);
    } else if (strcmp(line, "pace\n") == 0) {
        paced = true;
    } else if (sscanf(line, "reset_on_open %ld", &deaf_on_open_ms) != 1) {
        die("unknown command");
    }
    flush_output();
    printf("ok %lu\n", now_cycles());
}

/* Returns a descriptor that becomes readable when a program opens the terminal. */
static int open_terminal(void)
{
    struct termios raw;
    terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (terminal < 0 || grantpt(terminal) || unlockpt(terminal) || tcgetattr(terminal, &raw))
        die("no pseudo-terminal");
    cfmakeraw(&raw);
    int openings = inotify_init1(0);
    static int far_end; /* kept open, so that the terminal does not hang up between two users */
    far_end = open(ptsname(terminal), O_RDWR | O_NOCTTY);
    if (far_end < 0 || tcsetattr(terminal, TCSANOW, &raw) ||
        inotify_add_watch(openings, ptsname(terminal), IN_OPEN) < 0)
        die("the pseudo-terminal cannot be set up");
    printf("port %s\n", ptsname(terminal));
    return openings;
}

static void load(const char *processor, const char *path)
{
    static elf_firmware_t firmware;
    avr = avr_make_mcu_by_name(processor);
    if (!avr || elf_read_firmware(path, &firmware) || avr_init(avr))
        die("the firmware cannot be loaded");
    firmware.frequency = CYCLES_PER_US * 1000000;
    avr_load_firmware(avr, &firmware);
    avr->sleep = skip_sleep;
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), byte_sent, NULL);
    wiring_attach(avr);
}

static void load_bootloader(const char *path)
{
    ihex_chunk_p chunks;
    if (read_ihex_chunks(path, &chunks) <= 0)
        die("the bootloader cannot be loaded");
    /* Debian's build of Optiboot runs past the end of the flash. Its jumps are relative, so it can start lower. */
    uint32_t highest = avr->flashend + 1 - chunks->size;
    avr->reset_pc = chunks->baseaddr < highest ? chunks->baseaddr : highest;
    avr_loadcode(avr, chunks->data, chunks->size, avr->reset_pc);
    avr->codeend = avr->flashend;
}

int main(int count, char **arguments)
{
    const char *processor = count == 3 || count == 4 ? wiring_choose(arguments[1]) : NULL;
    if (!processor)
        die("usage: board-sim uno|mega FILE.elf [BOOTLOADER.hex]");
    setvbuf(stdin, NULL, _IONBF, 0);
    load(processor, arguments[2]);
    if (count == 4)
        load_bootloader(arguments[3]);
    int openings = open_terminal();
    reset(0);

    struct pollfd sources[] = {{STDIN_FILENO, POLLIN, 0}, {openings, POLLIN, 0}, {terminal, POLLIN, 0}};
    for (long then = wall_us();;) {
        char line[LINE];
        fflush(stdout);
        poll(sources, 3, deferred[0] ? 0 : paced || deaf_until_us ? 5 : -1);
        long elapsed = wall_us() - then;
        then += elapsed;
        if (deaf_until_us && then > deaf_until_us) {
            deaf_until_us = 0;
            run(BOOT_US * CYCLES_PER_US);
        }
        if (paced) /* a board that has fallen behind must not find the heartbeat missing as it catches up */
            run((uint64_t)(elapsed < 20000 ? elapsed : 20000) * CYCLES_PER_US);
        if (deferred[0]) {
            strcpy(line, deferred);
            deferred[0] = 0;
            obey(line);
        } else if (sources[0].revents) {
            read_line(line);
            obey(line);
        } else if (sources[1].revents) {
            on_terminal = true;
            if (read(openings, line, sizeof line) > 0 && deaf_on_open_ms >= 0)
                reset(deaf_on_open_ms);
        } else if (sources[2].revents) {
            serve_request();
        }
        flush_output();
    }
}
