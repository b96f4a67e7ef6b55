/**
 * @file
 * The whole API of libpskh.
 */
#ifndef PSKH_PSKH_H
#define PSKH_PSKH_H

#include <pskh/amplifier.h>
#include <pskh/capacity.h>
#include <pskh/catalog.h>
#include <pskh/channel.h>
#include <pskh/code.h>
#include <pskh/constellation.h>
#include <pskh/defaults.h>
#include <pskh/demapper.h>
#include <pskh/demodulator.h>
#include <pskh/design.h>
#include <pskh/detector.h>
#include <pskh/distances.h>
#include <pskh/equalizer.h>
#include <pskh/error_rates.h>
#include <pskh/estimator.h>
#include <pskh/file.h>
#include <pskh/link.h>
#include <pskh/load_modulator.h>
#include <pskh/measure.h>
#include <pskh/measured_amplifier.h>
#include <pskh/meter.h>
#include <pskh/modulator.h>
#include <pskh/packet.h>
#include <pskh/peak_reducer.h>
#include <pskh/simulation.h>
#include <pskh/spectrum.h>
#include <pskh/status.h>
#include <pskh/supply.h>
#include <pskh/symbol_model.h>
#include <pskh/synchronizer.h>
#include <pskh/text.h>
#include <pskh/version.h>

#endif
