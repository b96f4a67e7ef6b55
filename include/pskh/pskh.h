/**
 * @file
 * The whole API of libpskh.
 */
#ifndef PSKH_PSKH_H
#define PSKH_PSKH_H

#include <pskh/capacity.h>
#include <pskh/catalog.h>
#include <pskh/constellation.h>
#include <pskh/demodulator.h>
#include <pskh/design.h>
#include <pskh/distances.h>
#include <pskh/meter.h>
#include <pskh/modulator.h>
#include <pskh/spectrum.h>
#include <pskh/status.h>
#include <pskh/symbol_model.h>
#include <pskh/version.h>

#endif
