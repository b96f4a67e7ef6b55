/* FNV-1a, to tell settings apart and to notice damage. It is no defence against forgery. Files hold these
 * values, so they must never change. */
#ifndef PSKH_CORE_HASH_H
#define PSKH_CORE_HASH_H

#include <stddef.h>
#include <stdint.h>

#define HASH_START UINT64_C(0xCBF29CE484222325)

static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001B3);
    return hash;
}

/* The least significant byte goes first, on any machine. */
static inline uint64_t hash_number(uint64_t hash, uint64_t number, int bytes)
{
    for (int i = 0; i < bytes; i++)
        hash = hash_bytes(hash, &(uint8_t){(uint8_t)(number >> 8 * i)}, 1);
    return hash;
}

#endif
