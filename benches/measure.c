/* Runs a command with a file as its input, and prints its seconds and its peak memory in KiB.
   A child's peak includes that of whatever forked it, so a process as small as this one does the forking.
   usage: measure INPUT COMMAND... */
#include <fcntl.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    int input = argc > 2 ? open(argv[1], O_RDONLY) : -1, nowhere = open("/dev/null", O_WRONLY), status;
    if (input < 0) return 2;
    struct rusage usage;
    double start = now();
    if (fork() == 0) {
        dup2(input, 0), dup2(nowhere, 1), dup2(nowhere, 2);
        execvp(argv[2], argv + 2);
        _exit(127);
    }
    wait3(&status, 0, &usage);
    printf("%f %ld\n", now() - start, usage.ru_maxrss);
    return status != 0;
}
