/* Loops that are compiled once for each common number of antennas. */
#ifndef PSKH_KERNELS_SIZES_H
#define PSKH_KERNELS_SIZES_H

#define INLINE static inline __attribute__((always_inline))

/* Each copy takes long to compile, so code whose speed matters less does without them. */
#ifdef GENERIC_SIZES
#define WITH_DIMENSIONS(dimensions, function, ...) function(__VA_ARGS__, dimensions)
#define WITH_BOTH_DIMENSIONS(tx_dims, rx_dims, function, ...) function(__VA_ARGS__, tx_dims, rx_dims)
#define WITH_CANDIDATES(candidates, function, ...) function(__VA_ARGS__, candidates)
#else

/* Calls an INLINE function with `dimensions` as its last argument, a constant for two to four antennas, so
 * that its loops unroll and its vectors stay in registers. */
#define WITH_DIMENSIONS(dimensions, function, ...)                                                           \
    ((dimensions) == 6   ? function(__VA_ARGS__, 6)                                                          \
     : (dimensions) == 4 ? function(__VA_ARGS__, 4)                                                          \
     : (dimensions) == 8 ? function(__VA_ARGS__, 8)                                                          \
                         : function(__VA_ARGS__, dimensions))

/* The same for a function that ends with the dimensions before and after the channel. */
#define WITH_BOTH_DIMENSIONS(tx_dims, rx_dims, function, ...)                                                \
    ((tx_dims) == 6 && (rx_dims) == 6   ? function(__VA_ARGS__, 6, 6)                                        \
     : (tx_dims) == 4 && (rx_dims) == 4 ? function(__VA_ARGS__, 4, 4)                                        \
     : (tx_dims) == 8 && (rx_dims) == 8 ? function(__VA_ARGS__, 8, 8)                                        \
                                        : function(__VA_ARGS__, tx_dims, rx_dims))

/* The same for the usual lengths of a list. */
#define WITH_CANDIDATES(candidates, function, ...)                                                           \
    ((candidates) == 4    ? function(__VA_ARGS__, 4)                                                         \
     : (candidates) == 6  ? function(__VA_ARGS__, 6)                                                         \
     : (candidates) == 8  ? function(__VA_ARGS__, 8)                                                         \
     : (candidates) == 12 ? function(__VA_ARGS__, 12)                                                        \
                          : function(__VA_ARGS__, candidates))
#endif

/* For loops that are short enough for one more copy, for a single antenna. */
#define WITH_FEW_DIMENSIONS(dimensions, function, ...)                                                       \
    ((dimensions) == 2 ? function(__VA_ARGS__, 2) : WITH_DIMENSIONS(dimensions, function, __VA_ARGS__))

#endif
