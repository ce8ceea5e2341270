// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LOOPBACK_WORKER_H
#define VDB_LOOPBACK_WORKER_H

#include "vdb-background.h"
#include "vdb-test-support.h"

#include <arpa/inet.h>
#include <filesystem>
#include <pwd.h>
#include <sys/socket.h>
#include <unistd.h>

namespace ns3::vdb
{

/**
 * An sshd on 127.0.0.1 with its own keys, settings and copy of vdb, all in a scratch folder.
 *
 * VDB_SSHD may name an sshd that was only unpacked, with libwrap0 and libnss-wrapper in the same
 * tree. Run by root, sshd needs an account and a folder in /run. Root therefore starts it as an
 * unprivileged user, whose account nss_wrapper makes up.
 */
class LoopbackWorker
{
  public:
    /// Why no worker can be started here; empty if one can.
    std::string FindObstacle() const
    {
        if (access(m_sshd.c_str(), X_OK) != 0)
        {
            return "there is no " + m_sshd.string() + "; VDB_SSHD can name an unpacked one";
        }
        const bool canRootServe =
            getpwnam("sshd") != nullptr && std::filesystem::exists("/run/sshd");
        return geteuid() != 0 || canRootServe || CanDropRoot()
                   ? ""
                   : "root needs libnss-wrapper to start " + m_sshd.string() +
                         ", and every user must be able to read both";
    }

    /// Starts the server, and returns the options with which a sweep uses it as two workers.
    std::vector<std::string> Start()
    {
        namespace fs = std::filesystem;
        for (const char* key : {"host", "user"})
        {
            const auto made = RunProcess(
                {"ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", m_folder.GetPath(key)});
            EXPECT_EQ(made.status, 0) << made.err;
        }
        // The build folder may be closed to the worker's user.
        for (const auto& entry : fs::directory_iterator(GetBuildPath("")))
        {
            const std::string name = entry.path().filename().string();
            if (name == "vdb" || name.rfind("libns3-vdb.so.", 0) == 0)
            {
                fs::copy(entry, m_folder.GetPath(name), fs::copy_options::copy_symlinks);
            }
        }

        const std::string port = Concat("Port ", FindFreePort(), '\n');
        const bool dropsRoot = geteuid() == 0 && CanDropRoot();
        std::vector<std::string> words = GetLauncher(dropsRoot);
        words.insert(words.end(), {m_sshd.string(), "-D", "-e", "-f", WriteServerSettings(port)});
        if (dropsRoot)
        {
            EXPECT_EQ(RunProcess({"chown", "-Rh", NOBODY, m_folder.GetPath()}).status, 0);
        }
        m_server.emplace(words).Await("Server listening");

        const std::string ssh =
            "ssh -F '" + WriteClientSettings(port + (dropsRoot ? "User worker\n" : "")) + "' ";
        return {"--sshlogin",
                ssh + "one",
                "--sshlogin",
                ssh + "two",
                "--worker-program",
                m_folder.GetPath("vdb")};
    }

    /// Throws unless the server let someone in.
    void RequireLogin()
    {
        m_server->Await("Accepted publickey");
    }

  private:
    static constexpr const char* NOBODY = "65534";

    static uint16_t FindFreePort()
    {
        sockaddr_in address{};
        address.sin_family = AF_INET;
        address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
        socklen_t size = sizeof(address);
        const int descriptor = socket(AF_INET, SOCK_STREAM, 0);
        EXPECT_EQ(bind(descriptor, reinterpret_cast<sockaddr*>(&address), size), 0);
        getsockname(descriptor, reinterpret_cast<sockaddr*>(&address), &size);
        close(descriptor);
        return ntohs(address.sin_port);
    }

    /// The root of the tree in which the program is usr/sbin/sshd.
    std::filesystem::path GetTree() const
    {
        return m_sshd.parent_path().parent_path().parent_path();
    }

    /// The words that go before a program of that tree.
    std::vector<std::string> GetLauncher(bool dropsRoot) const
    {
        std::vector<std::string> libraries;
        std::error_code ignored;
        for (const auto& entry :
             std::filesystem::directory_iterator(GetTree() / "usr/lib", ignored))
        {
            if (entry.path().filename().string().find("-linux-") != std::string::npos)
            {
                libraries.push_back(entry.path().string());
            }
        }
        std::vector<std::string> words = {"env", "LD_LIBRARY_PATH=" + Join(libraries, ":")};
        if (dropsRoot)
        {
            const std::string account =
                Concat("worker:*:", NOBODY, ':', NOBODY, "::", m_folder.GetPath(), ":/bin/sh\n");
            words.insert(words.begin(),
                         {"setpriv", "--reuid", NOBODY, "--regid", NOBODY, "--clear-groups"});
            words.insert(words.end(),
                         {"LD_PRELOAD=libnss_wrapper.so",
                          "NSS_WRAPPER_PASSWD=" + m_folder.Write("passwd", account),
                          "NSS_WRAPPER_GROUP=" +
                              m_folder.Write("group", Concat("worker:x:", NOBODY, ":\n"))});
        }
        return words;
    }

    bool CanDropRoot() const
    {
        std::vector<std::string> words = GetLauncher(true);
        words.insert(words.end(), {"getent", "passwd", "worker"});
        return IsInstalled("setpriv") &&
               RunProcess({"chown", "-R", NOBODY, m_folder.GetPath()}).status == 0 &&
               RunProcess(words).status == 0;
    }

    std::string Setting(const std::string& key, const std::string& file) const
    {
        return Concat(key, " \"", m_folder.GetPath(file), "\"\n");
    }

    std::string WriteServerSettings(std::string text) const
    {
        text += "ListenAddress 127.0.0.1\nPidFile none\nStrictModes no\nUsePAM no\n"
                "PermitUserRC no\nDisableForwarding yes\nAuthenticationMethods publickey\n";
        text += Setting("HostKey", "host") + Setting("AuthorizedKeysFile", "user.pub");
        text += Concat("SetEnv \"LD_LIBRARY_PATH=", m_folder.GetPath(), "\"\n");

        // From OpenSSH 9.8 on, sshd starts programs of its own, by their installed paths.
        for (const auto& [key, name] :
             {std::pair("SshdSessionPath", "sshd-session"), {"SshdAuthPath", "sshd-auth"}})
        {
            if (const auto path = GetTree() / "usr/lib/openssh" / name;
                std::filesystem::exists(path))
            {
                text += Concat(key, " \"", path.string(), "\"\n");
            }
        }
        return m_folder.Write("sshd_config", text);
    }

    std::string WriteClientSettings(std::string text) const
    {
        m_folder.Write("known", "worker " + ReadBytes(m_folder.GetPath("host.pub")));
        text += "HostName 127.0.0.1\nHostKeyAlias worker\nBatchMode yes\nIdentityAgent none\n"
                "IdentitiesOnly yes\n";
        text += Setting("IdentityFile", "user") + Setting("UserKnownHostsFile", "known");
        return m_folder.Write("ssh_config", text);
    }

    static std::filesystem::path FindSshd()
    {
        const char* named = std::getenv("VDB_SSHD");
        return std::filesystem::absolute(named != nullptr && *named != '\0' ? named
                                                                            : "/usr/sbin/sshd");
    }

    std::filesystem::path m_sshd{FindSshd()};
    ScratchFolder m_folder;
    std::optional<Background> m_server;
};

} // namespace ns3::vdb

#endif // VDB_LOOPBACK_WORKER_H
