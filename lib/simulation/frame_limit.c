#include "simulation/frame_limit.h"

#include "core/memory.h"

enum {
    DEFAULT_SYMBOLS = 100000000,
    DEFAULT_FEWEST_FRAMES = 64,
};

uint64_t simulation_frame_limit(const pskh_simulation *simulation)
{
    const uint64_t countable = MAX_RUN_SYMBOLS / simulation->link.frame_length;
    if (simulation->max_frames > 0)
        return simulation->max_frames < countable ? simulation->max_frames : countable;
    return round_up(size_max(DEFAULT_SYMBOLS / simulation->link.frame_length, DEFAULT_FEWEST_FRAMES),
                    simulation_pass_frames(simulation));
}
