/**
 * @file
 * The whole API of libpskh.
 */
#ifndef PSKH_PSKH_H
#define PSKH_PSKH_H

#include <pskh/status.h>
#include <pskh/version.h>

#endif
