/* Windows deals more than 64 processors into groups, and an affinity mask covers only one of them. */
#ifndef PSKH_CORE_SYSTEM_WINDOWS_PROCESSORS_H
#define PSKH_CORE_SYSTEM_WINDOWS_PROCESSORS_H

/* Moves a new thread to a group, so that usable_cpus() threads in a row fill all of them. Before Windows 11,
 * all would stay in the group of their process. */
void enter_processor_group(void);

#endif
