/* The tree of kernels/tree.h for a product constellation behind one channel.
 *
 * In real dimensions, let RᵀR = HᵀH + λ·I and z = R⁻ᵀ·Hᵀ·y. Then, but for a constant,
 *
 *     ‖y − H·x‖² = ‖z − R·x‖² + λ·Σ (E_f − ‖x_f‖²),
 *
 * where E_f is the peak energy of factor f. So the nearest point stays the same for any λ, no term is
 * negative, and R is regular whatever H is (T. Cui and C. Tellambura, "An efficient generalized sphere
 * decoder for rank-deficient MIMO systems", 2005).
 *
 * The factorisation takes the weakest factor first, which puts the strongest at the root (D. Wübben and
 * others, "MMSE extension of V-BLAST based on sorted QR decomposition", 2003). Small factors share a level,
 * to fill its vectors. */
#ifndef PSKH_DETECTOR_TREE_TREE_SEARCH_H
#define PSKH_DETECTOR_TREE_TREE_SEARCH_H

#include "detector/tree/product.h"
#include "detector/window.h"

typedef struct tree_search {
    const pskh_constellation *product;
    double gain;      /* of the model's term that it searches */
    uint64_t channel; /* that the tree is for */
    double wanted_ridge;
    search_tree tree;
    double penalty;       /* λ·Σ E_f */
    uint32_t blind_bits;  /* of the factors that the channel leaves to λ alone */
    uint32_t *factors;    /* in the order taken */
    uint32_t *level_ends; /* [level]: behind its factors there, which it has from the last to the first */
    float *peak_energies; /* [factor] */
    double *columns;      /* [dimension][2·rx]: those of H, and then the rows of W */
    double *triangle;     /* [dimension][dimension]: HᵀH + λ·I, and then the rows of R */
} tree_search;

void tree_search_place(tree_search *search, arena *storage, const sliding_window *window,
                       const pskh_constellation *product, double gain);

/* For the λ at which the points can just be told apart. */
#define USUAL_RIDGE (-1.0)

/* The tree for a channel, with this λ or the least that rounding allows. It is built again when another one
 * is asked for. */
const search_tree *tree_for(tree_search *search, const sliding_window *window, uint64_t channel,
                            double ridge);

/* The point of each factor that a path of the last tree has. */
void tree_points(uint32_t *points, const tree_search *search, const uint32_t *path);

#endif
