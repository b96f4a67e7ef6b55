#include "tasks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void must(pskh_status status)
{
    if (status != PSKH_OK) {
        fprintf(stderr, "%s\n", pskh_last_error());
        exit(EXIT_FAILURE);
    }
}

int main(int count, char **arguments)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } tasks[] = {
        {"demap", time_demapping},
        {"design", time_design},
        {"detect", time_detection},
        {"noise", time_noise},
        {"peak", time_peak},
        {"reduce", time_peak_reduction},
        {"shape", time_shaping},
        {"simulate", time_simulation},
        {"encode", time_encoding},
        {"decode", time_decoding},
        {"simulate-coded", time_coded_simulation},
        {"simulate-multipath", time_multipath_simulation},
        {"ends", time_link_ends},
        {"search", time_search},
        {"packets", time_packets},
    };
    const char *kernel_set = NULL;
    must(pskh_kernels(&kernel_set));
    keep_options(arguments);
    for (size_t i = 0; i < sizeof tasks / sizeof *tasks && count > 1; i++) {
        if (strcmp(arguments[1], tasks[i].name) == 0) {
            tasks[i].run();
            return EXIT_SUCCESS;
        }
    }
    fprintf(stderr, "usage: bench_pskh TASK NAME=VALUE...; the tasks are");
    for (size_t i = 0; i < sizeof tasks / sizeof *tasks; i++)
        fprintf(stderr, " %s", tasks[i].name);
    fprintf(stderr, "\n");
    return EXIT_FAILURE;
}
