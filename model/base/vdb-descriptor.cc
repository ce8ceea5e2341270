// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-descriptor.h"

#include <cerrno>
#include <csignal>
#include <poll.h>
#include <unistd.h>
#include <utility>

namespace ns3::vdb
{

Descriptor::Descriptor(int number)
    : m_number(number)
{
}

Descriptor::Descriptor(Descriptor&& other) noexcept
    : m_number(std::exchange(other.m_number, -1))
{
}

Descriptor&
Descriptor::operator=(Descriptor&& other) noexcept
{
    std::swap(m_number, other.m_number);
    return *this;
}

Descriptor::~Descriptor()
{
    const int cause = errno;
    Close();
    errno = cause;
}

int
Descriptor::Get() const
{
    return m_number;
}

bool
Descriptor::IsOpen() const
{
    return m_number >= 0;
}

ssize_t
Descriptor::WriteSome(std::string_view bytes) const
{
    // How SIGPIPE is handled is the program's choice, so it is only held back, in this thread.
    sigset_t brokenPipe;
    sigset_t before;
    sigemptyset(&brokenPipe);
    sigaddset(&brokenPipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &brokenPipe, &before);
    const ssize_t written = write(m_number, bytes.data(), bytes.size());
    const int cause = errno;
    sigset_t pending;
    if (sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE) == 1)
    {
        int taken = 0;
        sigwait(&brokenPipe, &taken);
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    errno = cause;
    return written;
}

bool
Descriptor::Write(std::string_view bytes) const
{
    while (!bytes.empty())
    {
        if (const ssize_t written = WriteSome(bytes); written >= 0)
        {
            bytes.remove_prefix(written);
        }
        else if (errno == EAGAIN)
        {
            pollfd room{m_number, POLLOUT, 0};
            poll(&room, 1, -1);
        }
        else if (errno != EINTR)
        {
            return false;
        }
    }
    return true;
}

bool
Descriptor::Close()
{
    return !IsOpen() || close(std::exchange(m_number, -1)) == 0;
}

} // namespace ns3::vdb
