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

bool
Descriptor::Write(std::string_view bytes) const
{
    // How SIGPIPE is handled is the program's choice, so it is only held back, in this thread.
    sigset_t brokenPipe;
    sigset_t before;
    sigemptyset(&brokenPipe);
    sigaddset(&brokenPipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &brokenPipe, &before);
    for (ssize_t written = 0; !bytes.empty() && (written >= 0 || errno == EINTR);)
    {
        pollfd room{m_number, POLLOUT, 0};
        written = write(m_number, bytes.data(), bytes.size());
        written = written < 0 && errno == EAGAIN && poll(&room, 1, -1) >= 0 ? 0 : written;
        bytes.remove_prefix(written > 0 ? written : 0);
    }
    const int cause = errno;
    const timespec noWait{};
    sigtimedwait(&brokenPipe, nullptr, &noWait);
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    errno = cause;
    return bytes.empty();
}

bool
Descriptor::Close()
{
    return !IsOpen() || close(std::exchange(m_number, -1)) == 0;
}

} // namespace ns3::vdb
