/* Routes from the hall of examples/house.csv. `hoplabel export` writes network.h. */

#include <inttypes.h>
#include <stdio.h>

#include "hoplabel.h"
#include "network.h"

static void show(const char *name, const uint8_t *address, size_t length) {
    HoplabelRoute route;
    HoplabelStatus status =
        hoplabel_route(HOPLABEL_LABEL_HALL, sizeof HOPLABEL_LABEL_HALL, address, length, &route);
    if (status != HOPLABEL_STATUS_OK) {
        printf("%s: %s\n", name, hoplabel_status_text(status));
    } else if (route.hop == HOPLABEL_HOP_PORT) {
        printf("%s: distance %" PRIu32 ", port %" PRIu16 "\n", name, route.distance, route.port);
    } else {
        printf("%s: %s\n", name, route.hop == HOPLABEL_HOP_HERE ? "here" : "unreachable");
    }
}

int main(void) {
    const uint8_t *own;
    size_t own_length;
    if (hoplabel_address(HOPLABEL_LABEL_HALL, sizeof HOPLABEL_LABEL_HALL, &own, &own_length) !=
        HOPLABEL_STATUS_OK) {
        return 1;
    }
    static const uint8_t blank[HOPLABEL_MAX_ADDRESS_BYTES];

    show("hall", own, own_length);
    show("kitchen", HOPLABEL_ADDRESS_KITCHEN, sizeof HOPLABEL_ADDRESS_KITCHEN);
    show("garage", HOPLABEL_ADDRESS_GARAGE, sizeof HOPLABEL_ADDRESS_GARAGE);
    show("blank", blank, sizeof blank);
    show("nothing", NULL, 0);
    return 0;
}
