// For tests only: runs the command in its argument with a PIPE_NOWAIT pipe as its input. That is
// empty for a second, and then has the line `late`.
#include <windows.h>

int main(int count, char **words) {
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
    STARTUPINFOA start = {.cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES};
    PROCESS_INFORMATION child;
    HANDLE writer;
    DWORD mode = PIPE_NOWAIT, written, status;
    start.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    start.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    if (!CreatePipe(&start.hStdInput, &writer, &inherited, 0)) return 90;
    if (!SetNamedPipeHandleState(start.hStdInput, &mode, NULL, NULL)) return 91;
    SetHandleInformation(writer, HANDLE_FLAG_INHERIT, 0);
    if (!CreateProcessA(NULL, words[1], NULL, NULL, TRUE, 0, NULL, NULL, &start, &child)) return 92;

    Sleep(1000);
    WriteFile(writer, "late\n", 5, &written, NULL);
    CloseHandle(writer);
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &status);
    return status;
}
