// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-output-file.h"

#include "vdb-text.h"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <sys/stat.h>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

/// Tries names in the folder until `create` finds one that no other writer has, even on another
/// machine. Returns it, or "" if `create` fails for another reason.
template <typename Create>
std::string
CreateUnderNewName(const std::string& folder, const Create& create)
{
    for (unsigned attempt = 0;; ++attempt)
    {
        std::string path = Concat(folder, "/vdb-", getpid(), '-', attempt, ".tmp");
        if (create(path.c_str()))
        {
            return path;
        }
        if (errno != EEXIST)
        {
            return "";
        }
    }
}

std::string
CreateNamedFile(const std::string& folder, Descriptor& file)
{
    return CreateUnderNewName(folder, [&file](const char* path) {
        file = Descriptor(open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
        return file.IsOpen();
    });
}

Descriptor
CreateUnnamedFile(const std::string& folder)
{
    Descriptor file;
#ifdef O_TMPFILE
    file = Descriptor(open(folder.c_str(), O_RDWR | O_TMPFILE | O_CLOEXEC, 0666));
#endif
    if (!file.IsOpen())
    {
        if (const std::string path = CreateNamedFile(folder, file); !path.empty())
        {
            unlink(path.c_str());
        }
    }
    return file;
}

bool
CopyContent(const Descriptor& from, const Descriptor& to)
{
    std::array<char, 65536> block{};
    for (off_t done = 0;;)
    {
        const ssize_t size = pread(from.Get(), block.data(), block.size(), done);
        if (size <= 0 || !to.Write({block.data(), static_cast<size_t>(size)}))
        {
            return size == 0;
        }
        done += size;
    }
}

/// Gives a file the owner and the permissions of the one that it replaces, as far as allowed.
void
TakeOverAccess(const Descriptor& file, const std::string& earlierPath)
{
    struct stat earlier = {};
    if (stat(earlierPath.c_str(), &earlier) == 0)
    {
        [[maybe_unused]] const bool keepsGroup =
            fchown(file.Get(), earlier.st_uid, earlier.st_gid) == 0 ||
            fchown(file.Get(), static_cast<uid_t>(-1), earlier.st_gid) == 0;
        fchmod(file.Get(), earlier.st_mode & 0777);
    }
}

} // namespace

OutputFile::OutputFile(const std::string& path)
    : m_name(path == "-" ? "standard output" : path),
      m_place(LocateOutput(path)),
      m_folder(std::filesystem::path(m_place.path).parent_path())
{
    if (path.empty())
    {
        Fail("the name of an output file is empty");
    }
    m_stream.imbue(std::locale::classic());
    setp(m_block.data(), m_block.data() + m_block.size());
    if (m_place.descriptor >= 0)
    {
        // Opening /dev/fd/N anew would lose the place in the file, and whether it is appended to.
        m_file = Descriptor(fcntl(m_place.descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
        if (!m_file.IsOpen() || (fcntl(m_file.Get(), F_GETFL) & O_ACCMODE) == O_RDONLY)
        {
            Refuse("it is not open for writing");
        }
        return;
    }
    RequirePermission();
    if (!m_place.isStream)
    {
        m_file = CreateUnnamedFile(m_folder);
        Require(m_file.IsOpen());
    }
}

std::ostream&
OutputFile::GetStream()
{
    return m_stream;
}

bool
OutputFile::IsStream() const
{
    return m_place.isStream;
}

void
OutputFile::RequireWritten() const
{
    if (m_error != 0)
    {
        Refuse(std::strerror(m_error));
    }
}

void
OutputFile::Commit()
{
    sync();
    RequireWritten();
    Require(m_place.isStream ? m_file.Close() : PutInPlace());
}

int
OutputFile::sync()
{
    const std::string_view bytes(pbase(), pptr() - pbase());
    setp(m_block.data(), m_block.data() + m_block.size());
    if (m_error == 0 && !Send(bytes))
    {
        m_error = errno;
    }
    return m_error == 0 ? 0 : -1;
}

OutputFile::int_type
OutputFile::overflow(int_type next)
{
    if (sync() != 0)
    {
        return traits_type::eof();
    }
    return next == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(next));
}

void
OutputFile::Refuse(const std::string& cause) const
{
    Fail("cannot write ", m_name, ": ", cause);
}

void
OutputFile::Require(bool succeeded) const
{
    if (!succeeded)
    {
        Refuse(std::strerror(errno));
    }
}

void
OutputFile::RequirePermission() const
{
    struct stat status = {};
    if (stat(m_place.path.c_str(), &status) != 0)
    {
        Require(errno == ENOENT && !m_place.isStream);
        return;
    }
    if (S_ISDIR(status.st_mode))
    {
        Refuse(std::strerror(EISDIR));
    }
    if ((status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0) // This stops root too.
    {
        Refuse("it is read-only");
    }
    Require(faccessat(AT_FDCWD, m_place.path.c_str(), W_OK, AT_EACCESS) == 0);
}

bool
OutputFile::Send(std::string_view bytes)
{
    if (!m_file.IsOpen() && m_place.isStream)
    {
        m_file = Descriptor(open(m_place.path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    }
    if (m_place.descriptor != STDOUT_FILENO)
    {
        return m_file.IsOpen() && m_file.Write(bytes);
    }
    std::fflush(stdout); // What the program printed before comes first.
    const bool isWritten = m_file.Write(bytes);
    if (!isWritten && errno == EPIPE)
    {
        std::raise(SIGPIPE); // `| head` ends a program quietly, whichever way it prints.
        errno = EPIPE;
    }
    return isWritten;
}

bool
OutputFile::PutInPlace()
{
    Descriptor file = std::move(m_file);
    const std::string entry = Concat("/proc/self/fd/", file.Get());
    std::string path = CreateUnderNewName(m_folder, [&entry](const char* name) {
        return linkat(AT_FDCWD, entry.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    });
    Descriptor unnamed;
    if (path.empty()) // NFS and FAT cannot give a file a name afterwards.
    {
        std::swap(file, unnamed);
        path = CreateNamedFile(m_folder, file);
        Require(file.IsOpen());
    }
    TakeOverAccess(file, m_place.path);
    if ((!unnamed.IsOpen() || CopyContent(unnamed, file)) && fsync(file.Get()) == 0 &&
        file.Close() && std::rename(path.c_str(), m_place.path.c_str()) == 0)
    {
        return true;
    }
    const int cause = errno;
    unlink(path.c_str());
    errno = cause;
    return false;
}

void
WriteFile(const std::string& path, std::string_view content)
{
    OutputFile file(path);
    file.GetStream() << content;
    file.Commit();
}

} // namespace ns3::vdb
