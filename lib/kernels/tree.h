/* Depth-first searches over the points of a product constellation (C. P. Schnorr and M. Euchner, "Lattice
 * basis reduction", 1994), for one observation at a time. Lanes run over the children of a node.
 *
 * With an upper triangular R and z = W·y, the metric of a point x is ‖z − R·x‖², plus a penalty for each
 * factor. Each level of the tree settles some real dimensions of x, the last ones first. That settles the
 * same rows of R·x, so the metric only grows on the way down, and a node above the best leaf so far can be
 * left out. */
#ifndef PSKH_KERNELS_TREE_H
#define PSKH_KERNELS_TREE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MAX_TREE_LEVELS = 128
};

typedef struct tree_level {
    size_t first_child; /* in the tree's arrays */
    size_t first_value; /* in its planes */
    size_t stride;      /* the children, rounded up to KERNEL_LANES */
    size_t first_dimension;
    size_t dimensions;
    uint32_t label_mask; /* the bits that it settles */
} tree_level;

typedef struct search_tree {
    size_t depth;
    tree_level levels[MAX_TREE_LEVELS]; /* from the root down */
    size_t row_stride;                  /* the dimensions of z, rounded up to KERNEL_LANES */
    size_t observation_size;
    float *projection; /* [observation_size][row_stride]: the columns of W */
    float *planes; /* for each level, over its children: its rows of R·x, and the penalty, which is infinite
                      past the last child */
    float *rows;   /* [child][row_stride]: its share of all rows of R·x */
    uint32_t *labels;    /* [child]: its bits of the label, if that has up to MAX_LABEL_BITS */
    float *targets;      /* scratch, [level][row_stride]: z less the shares of the node's path */
    float *metrics;      /* scratch, [child] */
    float *ranks;        /* likewise */
    float *child_priors; /* likewise */
} search_tree;

/* One symbol's soft output (C. Studer and H. Bölcskei, "Soft-input soft-output single tree-search sphere
 * decoding", 2010). A node is left out if, for every bit, its leaves would cost more than the best so far
 * with the same value of that bit, by more than a margin. So the max-log LLRs are exact, and the sums lack
 * only small terms. */
typedef struct tree_demapping {
    const float *observation;
    float inverse_n0;
    const float *priors; /* [bit], or NULL */
    uint32_t bits;
    bool max_log;
    bool saturates; /* whether an LLR beyond 30 may come out as any other such */
} tree_demapping;

/* The searches give up after `budget` steps, each on KERNEL_LANES children, and then give false. */
typedef struct tree_kernels {
    /* path[level] becomes the children that lead to the leaf with the lowest metric so far, and `*radius`
     * that metric. Only leaves below its first value count. */
    bool (*nearest)(uint32_t *path, float *radius, const float *observation, const search_tree *tree,
                    size_t budget);

    /* llrs[bit], each without that bit's own prior. It takes its steps out of the budget. */
    bool (*llrs)(float *llrs, const tree_demapping *demapping, const search_tree *tree, size_t *budget);

    /* The same from all leaves, in a few hundred steps' time. It gives false in max-log, for a tree of few or
     * wide levels, and if an LLR or a prior is beyond about 60. */
    bool (*sum_leaves)(float *llrs, const tree_demapping *demapping, const search_tree *tree);
} tree_kernels;

#endif
