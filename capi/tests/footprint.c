/* A program that uses memcpy and division itself, with FLOAT floating point, and with DECODER or
 * ROUTER the library. It is linked to see what the library adds or replaces, and is never run. */

#include <string.h>

#include "hoplabel.h"
#include "hoplabel_router.h"

uint8_t buffer[256];
volatile size_t length;
volatile double number;
void *volatile anything;

int main(void) {
    memcpy(buffer, anything, length);
    memset(buffer, 1, length / (length + 1));
#ifdef FLOAT
    number = number * number + (float)number / (float)length;
#endif
#ifdef DECODER
    hoplabel_route(buffer, length, buffer, length, anything);
#endif
#ifdef ROUTER
    hoplabel_router_init(anything, anything, length, anything);
    hoplabel_router_poll(anything, length);
    hoplabel_router_send(anything, buffer, length, buffer, length);
    hoplabel_router_receive(anything, buffer, length, anything);
#endif
    return 0;
}
