/* Runs the pair with a terminal as the host's link to `a`, and prints the terminal's path. It ends
 * with its standard input, and then prints the generation that each node has after a restart. */

#define _XOPEN_SOURCE 600

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "pair.h"

static size_t read_terminal(void *context, uint8_t *bytes, size_t capacity) {
    ssize_t count = read(*(int *)context, bytes, capacity);
    return count < 0 ? 0 : (size_t)count;
}

static size_t write_terminal(void *context, const uint8_t *bytes, size_t length) {
    ssize_t count = write(*(int *)context, bytes, length);
    return count < 0 ? 0 : (size_t)count;
}

static int open_terminal(void) {
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    /* The far end stays open, so that the terminal outlasts each command, and does not echo. */
    int far_end = open(ptsname(terminal), O_RDWR | O_NOCTTY);
    struct termios settings;
    assert(tcgetattr(far_end, &settings) == 0);
    settings.c_lflag = 0;
    assert(tcsetattr(far_end, TCSANOW, &settings) == 0);
    return terminal;
}

static uint32_t now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)(now.tv_sec * 1000 + now.tv_nsec / 1000000);
}

static unsigned generation_after_restart(Node *node) {
    uint32_t generation;
    EXPECT(OK, start(node));
    EXPECT(OK, hoplabel_router_generation(node->router, &generation));
    return generation;
}

int main(void) {
    int terminal = open_terminal();
    HoplabelLink host = {.context = &terminal, .read = read_terminal, .write = write_terminal};
    configure_both();
    a.config.host = &host;
    b.config.reset_cause = HOPLABEL_RESET_CAUSE_WATCHDOG;
    b.errors = (HoplabelLinkErrors){.errors = 41, .overruns = 17};
    EXPECT(OK, start(&a));
    EXPECT(OK, start(&b));
    settle(now_ms());
    puts(ptsname(terminal));
    fflush(stdout);

    struct pollfd inputs[] = {{STDIN_FILENO, POLLIN, 0}, {terminal, POLLIN, 0}};
    while (poll(inputs, 2, 10) >= 0 && !inputs[0].revents) {
        settle(now_ms());
    }
    printf("%u %u\n", generation_after_restart(&a), generation_after_restart(&b));
    return 0;
}
