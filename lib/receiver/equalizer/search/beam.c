#include "receiver/equalizer/search/beam.h"

#include "core/matrix.h"

#include <math.h>
#include <string.h>

enum {
    MEAN_BEAM = 64,            /* the lattice has so many edges for each symbol, which also bounds the time */
    LEAST_BEAM = 32,           /* of those, the ones that are kept for every later step */
    SPENDING = 3,              /* a step may take this many times its share of those that are left */
    MOST_EXTENSIONS = 1 << 19, /* of one step; it narrows the beam of a large constellation */
    CANDIDATES = 3 * WIDEST_BEAM,
    SLOTS = 4 * WIDEST_BEAM, /* of the table of states */
    RANK_SHIFT = 19,         /* of a float's bits, which leaves 16 ranks in each octave */
    RANKS = 24 << (23 - RANK_SHIFT),
    OPEN = 1 << MAX_LABEL_BITS, /* in place of a label: a symbol that is searched */
    SILENT,                     /* and none, outside the burst */
};

/* An extension that costs this much more than the best is dropped. It is the true one about once in 1e6. */
static const float reach = 14;

/* The chance that a step finds the true sequence again, and the doubt at which the beam opens fully. */
static const double recovery = 0.05, alarm = 3e-3;

/* Older symbols may differ within a state, if their echoes have less energy than this, relative to the noise.
 */
static const double negligible_echo = 0.1;

static const float largest_cost = 1e30F;
static const uint64_t hash_factor = 0x9E3779B97F4A7C15;

struct beam_survivor {
    uint64_t state; /* a polynomial hash of its last labels */
    float cost;
    uint32_t edge;
};

struct beam_candidate {
    float cost;
    uint16_t label;
    uint16_t survivor;
};

/* One run. */
typedef struct beam_state {
    const beam_search *beam;
    const whitened_window *window;
    const signal_components *components;
    const symbol_beliefs *beliefs;
    size_t first; /* place */
    size_t depth; /* the labels in a state */
    uint64_t oldest_factor;

    beam_survivor *survivors; /* the best first */
    size_t survivor_count;
    size_t candidate_count;
    float best;  /* of the candidates' costs */
    float bound; /* on those */
    double lost; /* by the steps so far */
} beam_state;

static size_t row_stride(const beam_search *self)
{
    return round_up(2 * self->side * (self->most_order + 2), KERNEL_LANES) + KERNEL_LANES;
}

static float *row_of(const beam_search *self, size_t place, size_t edge)
{
    return self->rows + (2 * edge + place % 2) * row_stride(self);
}

void beam_lay_out(beam_search *self, arena *memory)
{
    const size_t points = self->constellation->stride, width = 2 * (size_t)self->shape.tx;
    PLACE(memory, self->steps, self->shape.length);
    PLACE(memory, self->edges, MEAN_BEAM * self->shape.length);
    PLACE(memory, self->points, width * points);
    PLACE(memory, self->energies, points);
    PLACE(memory, self->offsets, points);
    PLACE(memory, self->costs, points);
    PLACE(memory, self->labels, points);
    PLACE(memory, self->candidates, CANDIDATES);
    PLACE(memory, self->survivors, 2 * (size_t)WIDEST_BEAM);
    PLACE(memory, self->rows, 2 * (size_t)WIDEST_BEAM * row_stride(self));
    PLACE(memory, self->ends, 2 * (size_t)WIDEST_BEAM);
    PLACE(memory, self->arcs, (2 * width + 1) * WIDEST_BEAM);
    PLACE(memory, self->values, (2 * self->side - width) * WIDEST_BEAM);
}

/* L_0·x for a symbol whose values are `spacing` apart. */
static void shape_symbol(float *out, size_t out_spacing, const whitened_window *window, const float *symbol,
                         size_t spacing, size_t width)
{
    for (size_t i = 0; i < width; i++) {
        float sum = 0;
        for (size_t d = 0; d <= (i | 1); d++)
            sum += window->columns[d * window->column_stride + i] * symbol[d * spacing];
        out[i * out_spacing] = sum;
    }
}

static void shape_points(const beam_state *run)
{
    const beam_search *self = run->beam;
    const size_t tx = self->shape.tx;
    for (size_t label = 0; label < self->constellation->points; label++) {
        const float *point = run->beliefs->points + 2 * tx * label;
        shape_symbol(self->points + label, self->constellation->stride, run->window, point, 1, 2 * tx);
        self->energies[label] =
            (float)(self->constellation->bits * M_LN2 - (double)tx * energy_of_pairs(point, tx));
    }
}

/* The labels that a state must hold. An arc also depends on the symbol before its own. */
static size_t state_depth(const whitened_window *window, size_t tx, bool curved)
{
    size_t depth = window->order;
    for (double echo = 0; depth > 0; depth--) {
        for (size_t d = 0; d < 2 * window->side; d += 2)
            echo += energy_of_pairs(window->columns + d * window->column_stride + 2 * depth * window->side,
                                    window->side);
        if (2 * echo / (double)tx > negligible_echo)
            break;
    }
    return depth + curved;
}

/* The part of each point's cost that does not depend on the survivor. */
static const float *find_offsets(const beam_state *run, size_t place)
{
    const beam_search *self = run->beam;
    if (!run->beliefs->has_priors)
        return self->energies;
    float *offsets = self->offsets;
    offsets[0] = 0;
    for (size_t bit = self->constellation->bits, known = 1; bit-- > 0; known *= 2) {
        const float llr = run->beliefs->priors[bit * self->shape.stride + place];
        const float of_zero = llr == 0 ? 0 : logf(0.5F + 0.5F * expf(-llr));
        for (size_t label = 0; label < known; label++) {
            offsets[label] += of_zero;
            offsets[known + label] = offsets[label] + llr;
        }
    }
    scale_values(offsets, self->energies, self->constellation->points, 1, true);
    return offsets;
}

static size_t rank_of(float excess)
{
    const float value = 1 + excess, one = 1;
    uint32_t bits = 0, lowest = 0;
    memcpy(&bits, &value, sizeof bits);
    memcpy(&lowest, &one, sizeof lowest);
    return size_min((bits - lowest) >> RANK_SHIFT, RANKS - 1);
}

/* Keeps the best `room` candidates within the bound, and lowers that to match. A histogram is near enough. */
static void trim(beam_state *run, size_t room)
{
    beam_candidate *candidates = run->beam->candidates;
    size_t last_rank = RANKS, ties = 0, kept = 0;
    if (run->candidate_count > room) {
        uint16_t counts[RANKS] = {0};
        for (size_t i = 0; i < run->candidate_count; i++)
            counts[rank_of(candidates[i].cost - run->best)]++;
        for (last_rank = 0, ties = room; counts[last_rank] < ties; last_rank++)
            ties -= counts[last_rank];
    }
    float highest = run->best;
    for (size_t i = 0; i < run->candidate_count; i++) {
        const beam_candidate candidate = candidates[i];
        const size_t rank = rank_of(candidate.cost - run->best);
        const bool tied = rank == last_rank && ties > 0;
        const bool stays = (rank < last_rank || tied) && candidate.cost <= run->bound;
        ties -= tied;
        candidates[kept] = candidate;
        kept += stays;
        highest = stays && candidate.cost > highest ? candidate.cost : highest;
    }
    run->candidate_count = kept;
    run->bound = kept == room ? highest : run->bound;
}

/* Ranks the extensions by the symbol's own part of v. The other components follow from the symbol. */
static void find_candidates(beam_state *run, size_t place, size_t room)
{
    const beam_search *self = run->beam;
    const point_kernels *kernel = kernels()->points;
    const size_t width = 2 * (size_t)self->shape.tx, points = self->constellation->points;
    const float *offsets = find_offsets(run, place), allowed = run->lost > alarm ? largest_cost : reach;
    float aim[2 * MAX_EQUALIZED_ANTENNAS], target[2 * MAX_EQUALIZED_ANTENNAS];
    shape_symbol(aim, 1, run->window, run->window->estimates + place, run->window->stride, width);
    for (size_t s = 0; s < run->survivor_count; s++) {
        const beam_survivor survivor = run->survivors[s];
        const float *echoes = row_of(self, place + 1, survivor.edge) + 2 * self->side;
        for (size_t d = 0; d < width; d++)
            target[d] = aim[d] + echoes[d];
        kernel->distances(self->costs, target, self->points, self->constellation->stride, (uint32_t)width);
        scale_values(self->costs, offsets, points, 1, true);
        const size_t count = kernel->at_most(self->labels, self->costs, points, run->bound - survivor.cost);
        for (size_t i = 0; i < count; i++) {
            const float cost = survivor.cost + self->costs[self->labels[i]];
            if (cost > run->bound)
                continue;
            if (cost < run->best) {
                run->best = cost;
                run->bound = cost + allowed < run->bound ? cost + allowed : run->bound;
            }
            self->candidates[run->candidate_count++] =
                (beam_candidate){cost, (uint16_t)self->labels[i], (uint16_t)s};
            if (run->candidate_count == CANDIDATES)
                trim(run, room);
        }
    }
    trim(run, room);
}

static void follow(beam_state *run, uint32_t label, size_t room)
{
    run->candidate_count = size_min(run->survivor_count, room);
    for (size_t s = 0; s < run->candidate_count; s++)
        run->beam->candidates[s] =
            (beam_candidate){run->survivors[s].cost, (uint16_t)(label == SILENT ? 0 : label), (uint16_t)s};
}

/* The further components of all edges, as planes of this stride. */
static void find_arcs(const beam_state *run, size_t place, size_t stride)
{
    const beam_search *self = run->beam;
    const lattice_step *step = &self->steps[place];
    const uint32_t *symbols = self->constellation->symbol_of_label, width = 2 * self->shape.tx;
    uint32_t *older = self->ends, *newer = self->ends + WIDEST_BEAM;
    for (size_t e = 0; e < step->count; e++) {
        older[e] = symbols[step[-1].edges[step->edges[e].parent].label];
        newer[e] = symbols[step->edges[e].label];
    }
    kernels()->arcs->describe(self->arcs, stride, older, newer, step->count, self->constellation->rows,
                              width);
    for (size_t c = 0; c + 1 < run->components->count; c++)
        kernels()->arcs->weigh(self->values + c * width * stride, stride, self->arcs, stride,
                               &run->components->shapes[c], false, width);
}

/* Makes the candidates edges, with their rows and their whole costs. */
static void extend(const beam_state *run, size_t place, uint32_t known)
{
    const beam_search *self = run->beam;
    const whitened_window *window = run->window;
    lattice_step *step = &self->steps[place];
    const size_t width = 2 * (size_t)self->shape.tx, all = 2 * self->side, length = all * (window->order + 1);
    const size_t stride = round_up(step->count, KERNEL_LANES), counted = known == OPEN ? width : 0;
    const bool has_arcs =
        all > width && known != SILENT && place > run->first && place >= run->beliefs->sent.first;
    const size_t sent = known == SILENT ? 0 : has_arcs ? all : width;
    for (size_t e = 0; e < step->count; e++)
        step->edges[e] =
            (lattice_edge){.label = self->candidates[e].label,
                           .parent = (uint16_t)run->survivors[self->candidates[e].survivor].edge};
    if (has_arcs)
        find_arcs(run, place, stride);
    float errors[2 * MAX_COMPONENT_SIDE];
    for (size_t e = 0; e < step->count; e++) {
        const float *point = run->beliefs->points + width * step->edges[e].label;
        float *row = row_of(self, place, e), cost = 0;
        for (size_t d = 0; d < all; d++) {
            const float value = d >= sent ? 0 : d < width ? point[d] : self->values[(d - width) * stride + e];
            errors[d] = window->estimates[d * window->stride + place] - value;
            cost -= d < counted ? 0 : (float)self->shape.tx * value * value;
        }
        memcpy(row, row_of(self, place + 1, step->edges[e].parent) + all, length * sizeof *row);
        kernels()->signal->filter(row, window->columns, round_up(length, KERNEL_LANES), errors, all,
                                  window->column_stride, true);
        memset(row + length, 0, all * sizeof *row);
        for (size_t d = counted; d < all; d++)
            cost += row[d] * row[d];
        self->candidates[e].cost += cost;
    }
}

/* The label that leaves the state of an edge at the next step. */
static uint64_t oldest_label(const beam_state *run, size_t place, size_t edge)
{
    if (place + 1 < run->first + run->depth)
        return 0;
    const lattice_step *step = &run->beam->steps[place];
    for (size_t back = 1; back < run->depth; back++, step--)
        edge = step->edges[edge].parent;
    return step->edges[edge].label;
}

/* −ln(e^−a + e^−b) */
static float joint_cost(float a, float b)
{
    return (a < b ? a : b) - log1pf(expf(-fabsf(a - b)));
}

/* Replaces the survivors by one for each state of the edges. */
static void merge(beam_state *run, size_t place)
{
    const beam_search *self = run->beam;
    const lattice_step *step = &self->steps[place];
    const beam_survivor *parents = run->survivors;
    beam_survivor *merged = self->survivors + (parents == self->survivors ? WIDEST_BEAM : 0);
    uint16_t slots[SLOTS];
    const size_t slot_count = size_min(SLOTS, round_up(4 * step->count, KERNEL_LANES));
    size_t count = 0;
    memset(slots, 0, slot_count * sizeof *slots);
    for (size_t e = 0; e < step->count; e++) {
        const beam_candidate *candidate = &self->candidates[e];
        const uint64_t state =
            run->depth == 0 ? 0 : (parents[candidate->survivor].state + candidate->label) * hash_factor;
        size_t slot = (size_t)((state >> 32) * slot_count >> 32);
        while (slots[slot] > 0 && merged[slots[slot] - 1].state != state)
            slot = (slot + 1) % slot_count;
        if (slots[slot] == 0) {
            merged[count++] = (beam_survivor){state, candidate->cost, (uint32_t)e};
            slots[slot] = (uint16_t)count;
        } else {
            beam_survivor *same = &merged[slots[slot] - 1];
            same->edge = candidate->cost < self->candidates[same->edge].cost ? (uint32_t)e : same->edge;
            same->cost = joint_cost(same->cost, candidate->cost);
        }
        step->edges[e].winner = slots[slot] - 1;
    }
    for (size_t e = 0; e < step->count; e++) {
        const beam_survivor *same = &merged[step->edges[e].winner];
        const float excess = self->candidates[e].cost - same->cost;
        step->edges[e].winner = (uint16_t)same->edge;
        step->edges[e].mass = excess > 0 ? expf(-excess) : 1;
    }
    for (size_t s = 0; run->depth > 0 && s < count; s++)
        merged[s].state -= oldest_label(run, place, merged[s].edge) * run->oldest_factor;
    run->survivors = merged;
    run->survivor_count = count;
}

static float weight_of(float cost)
{
    return cost < 2 * reach ? expf(-cost) : 0;
}

/* Puts the best survivor first, and scales them to probabilities. Gives the cost that this takes out. */
static float normalize(const beam_state *run)
{
    beam_survivor *survivors = run->survivors;
    size_t best = 0;
    for (size_t s = 1; s < run->survivor_count; s++)
        best = survivors[s].cost < survivors[best].cost ? s : best;
    const beam_survivor leader = survivors[best];
    survivors[best] = survivors[0];
    survivors[0] = leader;
    float total = 1;
    for (size_t s = 1; s < run->survivor_count; s++)
        total += weight_of(survivors[s].cost - leader.cost);
    const float logarithm = logf(total);
    for (size_t s = 0; s < run->survivor_count; s++)
        survivors[s].cost = survivors[s].cost - leader.cost + logarithm;
    return leader.cost - logarithm;
}

static void take_step(beam_state *run, size_t place, uint32_t known, size_t room)
{
    const beam_search *self = run->beam;
    lattice_step *step = &self->steps[place];
    step->edges = place > run->first ? step[-1].edges + step[-1].count : self->edges;
    run->candidate_count = 0;
    run->best = run->bound = INFINITY;
    if (known == OPEN)
        find_candidates(run, place, room);
    if (run->candidate_count == 0) /* also if no cost is finite */
        follow(run, known == OPEN ? 0 : known, room);
    step->count = run->candidate_count;
    /* The candidates grow denser with their cost, so about as many as were kept lie just beyond the bound. */
    step->dropped = fminf((float)step->count * expf(-fminf(run->bound - run->best, reach)), 1) / 2;
    extend(run, place, known);
    merge(run, place);
    step->fit = expf(fmaxf(fminf((float)run->window->information - normalize(run), 4 * reach), -4 * reach));
    step->misfit = (float)energy_of_pairs(row_of(self, place, run->survivors[0].edge), self->side);
}

/* Whether the true sequence is among the survivors is a Markov chain of its own. While it is not, the samples
 * are as likely as Gaussian symbols would make them. This is its forward recursion. */
static void watch(beam_state *run, lattice_step *step)
{
    const double held = (1 - run->lost + recovery * run->lost) * step->fit;
    const double lost = (1 - recovery) * run->lost + step->dropped * (held + 1);
    run->lost = lost / (lost + held);
    step->lost = (float)run->lost;
}

static void look_back(const beam_state *run, window_span free, uint32_t *labels)
{
    float masses[2][WIDEST_BEAM] = {{0}};
    for (size_t s = 0; s < run->survivor_count; s++)
        masses[free.end % 2][run->survivors[s].edge] = weight_of(run->survivors[s].cost);
    double odds = 1; /* of the later samples, if the true sequence is lost rather than held */
    for (size_t place = free.end, best = run->survivors[0].edge; place-- > free.first;) {
        lattice_step *step = &run->beam->steps[place];
        float *before = masses[place % 2];
        memset(before, 0, step[-1].count * sizeof *before);
        for (lattice_edge *edge = step->edges; edge < step->edges + step->count; edge++) {
            const float mass = edge->mass * masses[(place + 1) % 2][edge->winner];
            edge->mass = mass > 1e-15F ? mass : 0;
            before[edge->parent] += edge->mass;
        }
        labels[place] = step->edges[best].label;
        best = step->edges[best].parent;

        const double lost = step->lost * odds, held = step->fit + odds * step->dropped * (step->fit + 1);
        step->lost = (float)(lost / (lost + 1 - step->lost + 1e-30));
        odds = fmin((recovery * held + (1 - recovery) * odds) / held, 1e30);
    }
}

static uint32_t label_at(const beam_state *run, size_t place, uint32_t inside)
{
    const window_span sent = run->beliefs->sent;
    if (place >= sent.first && place < sent.end)
        return inside;
    const bool is_guard = run->components->curved && (place + 1 == sent.first || place == sent.end);
    return is_guard ? run->beam->constellation->labels[GUARD_SYMBOL] : SILENT;
}

void beam_run(const beam_search *self, const whitened_window *window, const signal_components *components,
              const symbol_beliefs *beliefs, window_span free, uint32_t *labels)
{
    beam_state run = {.beam = self,
                      .window = window,
                      .components = components,
                      .beliefs = beliefs,
                      .first = free.first - window->order - 1,
                      .depth = state_depth(window, self->shape.tx, components->curved),
                      .oldest_factor = 1,
                      .survivors = self->survivors,
                      .survivor_count = 1};
    for (size_t i = 0; i < run.depth; i++)
        run.oldest_factor *= hash_factor;
    run.survivors[0] = (beam_survivor){0};
    memset(row_of(self, run.first + 1, 0), 0, row_stride(self) * sizeof(float));
    shape_points(&run);
    for (size_t place = run.first; place < free.first; place++)
        take_step(&run, place, label_at(&run, place, labels[place]), 1);

    const size_t widest = size_min(WIDEST_BEAM, MOST_EXTENSIONS / self->constellation->points);
    size_t left = MEAN_BEAM * self->shape.length - (free.first - run.first);
    for (size_t place = free.first; place < free.end; place++) {
        const size_t steps = free.end - place;
        const size_t room = size_min(SPENDING * left / steps, left - LEAST_BEAM * (steps - 1));
        take_step(&run, place, label_at(&run, place, OPEN), size_min(widest, room));
        watch(&run, &self->steps[place]);
        left -= self->steps[place].count;
    }
    look_back(&run, free, labels);
}
