/**
 * @file
 * The library's version and the kernel set that it runs on.
 */
#ifndef PSKH_VERSION_H
#define PSKH_VERSION_H

#include <pskh/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Gives the version of the library that is loaded.
 *
 * @return "MAJOR.MINOR.PATCH", valid for ever.
 */
PSKH_API const char *pskh_version(void);

/**
 * Names the kernel set in use.
 *
 * The library takes the fastest set that the CPU runs, once per process. The environment variable
 * `PSKH_KERNELS` overrides the choice.
 *
 * @param[out] name  "portable", "avx2", "avx512" or "neon", valid for ever.
 * @retval PSKH_ERROR_UNSUPPORTED  `PSKH_KERNELS` names no set that runs here. Constructors fail likewise.
 */
PSKH_API pskh_status pskh_kernels(const char **name);

#ifdef __cplusplus
}
#endif

#endif
