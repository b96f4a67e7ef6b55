/**
 * @file
 * Supply power: what amplifiers draw for a signal, where peak power only tells their size.
 *
 * Below, r is an amplifier's output amplitude over that at saturation, and its supply is in units of that at
 * saturation. So all kinds are equally efficient there. The figure `supply_db` is the mean supply over the
 * mean of r², plus the loss of the network behind the amplifier. For watts, multiply the radiated power by
 * it, and divide by the efficiency at saturation. pskh_meter_supply_db() measures it.
 */
#ifndef PSKH_SUPPLY_H
#define PSKH_SUPPLY_H

#include <pskh/amplifier.h>

#ifdef __cplusplus
extern "C" {
#endif

/** How the amplifiers of one transmitter draw power. It never changes, so threads can share it. */
typedef struct pskh_supply pskh_supply;

/** The ideal kinds of amplifier, and what each draws. */
typedef enum pskh_supply_kind {
    PSKH_SUPPLY_CONSTANT = 0, /**< 1: class A, and a load modulator's, which always saturates. */
    PSKH_SUPPLY_CLASS_B = 1,  /**< r. */
    PSKH_SUPPLY_DOHERTY = 2   /**< Two-way: r/2 up to r = 1/2, and (3r − 1)/2 above. */
} pskh_supply_kind;

/**
 * Creates the supply of ideal amplifiers.
 *
 * @param[out] supply       The new supply, or NULL on failure.
 * @param      kind         Their class.
 * @param      arrangement  One amplifier, or one for each antenna.
 * @param      loss_db      Of the network between amplifier and antennas: 0 to 30.
 */
PSKH_API pskh_status pskh_supply_create(pskh_supply **supply, pskh_supply_kind kind,
                                        pskh_arrangement arrangement, double loss_db);

/**
 * Creates a supply from a curve of efficiency. Its highest level counts as saturation.
 *
 * The supply is a straight line in r between the rows, and goes on so beyond them, though not below 0.
 *
 * @param[out] supply       The new supply, or NULL on failure.
 * @param      rows         `[count][2]`: the output level in dB over any reference, and the efficiency, above
 * 0 and in any unit. They may come in any order. pskh_table_load() reads them from a file.
 * @param      count        2 to 100000.
 * @param      arrangement  One amplifier, or one for each antenna.
 * @param      loss_db      Of the network between amplifier and antennas: 0 to 30.
 */
PSKH_API pskh_status pskh_supply_create_from_table(pskh_supply **supply, const double *rows, size_t count,
                                                   pskh_arrangement arrangement, double loss_db);

/**
 * Copies a supply.
 *
 * @param[out] copy      The new supply, or NULL on failure.
 * @param      original  The supply to copy.
 */
PSKH_API pskh_status pskh_supply_clone(pskh_supply **copy, const pskh_supply *original);

/**
 * Frees a supply.
 *
 * @param supply  The supply, or NULL.
 */
PSKH_API void pskh_supply_destroy(pskh_supply *supply);

/**
 * Gives the Eb/N0 that counts the supply power in place of the radiated power.
 *
 * Between two transmitters, its difference is the break-even: the further loss at which the better one's gain
 * is gone.
 *
 * @param      ebn0_db         What the link needs, −100 to 200.
 * @param      supply_db       Of its transmitter, −100 to 200.
 * @param[out] supply_ebn0_db  Their sum.
 */
PSKH_API pskh_status pskh_supply_ebn0(double ebn0_db, double supply_db, double *supply_ebn0_db);

#ifdef __cplusplus
}
#endif

#endif
