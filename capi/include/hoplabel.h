/* The hoplabel decoder. Written by cbindgen from capi/src/decoder.rs; do not edit. */

#ifndef HOPLABEL_H
#define HOPLABEL_H

#include <stddef.h>
#include <stdint.h>

/**
 * How a call ended. Every error is negative, and later releases may add more.
 */
enum HoplabelStatus
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The answer has been written.
   */
  HOPLABEL_STATUS_OK = 0,
  /**
   * The label or the address is cut off.
   */
  HOPLABEL_STATUS_TRUNCATED = -1,
  /**
   * The label is blank, or of a format version that this library does not read.
   */
  HOPLABEL_STATUS_UNKNOWN_VERSION = -2,
  /**
   * The label's scheme is not built into this library.
   */
  HOPLABEL_STATUS_UNSUPPORTED_SCHEME = -3,
  /**
   * The address is of another network, or of another encoding of this one.
   */
  HOPLABEL_STATUS_OTHER_NETWORK = -4,
  /**
   * The label or the address is damaged.
   */
  HOPLABEL_STATUS_MALFORMED = -5,
  /**
   * A pointer is null.
   */
  HOPLABEL_STATUS_NULL_POINTER = -6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum HoplabelStatus HoplabelStatus;
#else
typedef int32_t HoplabelStatus;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What to do with a packet.
 */
enum HoplabelHop
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The packet is for this node.
   */
  HOPLABEL_HOP_HERE = 0,
  /**
   * Send it on the route's port.
   */
  HOPLABEL_HOP_PORT = 1,
  /**
   * The destination is in another component of the network.
   */
  HOPLABEL_HOP_UNREACHABLE = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum HoplabelHop HoplabelHop;
#else
typedef uint8_t HoplabelHop;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The answer to a query.
 */
typedef struct HoplabelRoute {
  /**
   * The length of a shortest path for `HOPLABEL_HOP_PORT`, and 0 otherwise.
   */
  uint32_t distance;
  /**
   * The port that starts it for `HOPLABEL_HOP_PORT`, and 0 otherwise.
   */
  uint16_t port;
  /**
   * What to do.
   */
  HoplabelHop hop;
} HoplabelRoute;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Finds the distance and the next port from this node's label to an address.
 *
 * Both may be followed by padding and need no alignment. `route` is written only on success.
 *
 * # Safety
 *
 * Each pointer is null, or valid for its length or type.
 */
HoplabelStatus hoplabel_route(const uint8_t *label,
                              size_t label_length,
                              const uint8_t *address,
                              size_t address_length,
                              struct HoplabelRoute *route);

/**
 * Finds a node's own address. It points into the label, and is written only on success.
 *
 * # Safety
 *
 * Each pointer is null, or valid for its length or type.
 */
HoplabelStatus hoplabel_address(const uint8_t *label,
                                size_t label_length,
                                const uint8_t **address,
                                size_t *address_length);

/**
 * A `HoplabelStatus` in words, as a string that is never null and never freed.
 */
const char *hoplabel_status_text(int32_t status);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HOPLABEL_H */
