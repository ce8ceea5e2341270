// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BACKGROUND_H
#define VDB_BACKGROUND_H

#include "model/base/vdb-text.h"

#include <array>
#include <csignal>
#include <cstdio>

namespace ns3::vdb
{

/// A program that runs beside the test, and is killed by its id at the latest with this object.
class Background
{
  public:
    explicit Background(const std::vector<std::string>& words)
    {
        std::string command = "echo $$; exec 2>&1";
        for (const std::string& word : words)
        {
            command += Concat(" '", Join(Split(word, '\''), "'\\''"), '\'');
        }
        m_output = popen(command.c_str(), "r"); // NOLINT(bugprone-command-processor)
        m_id = static_cast<pid_t>(ParseCount(ReadLine(), "process id", 2, INT32_MAX));
    }

    ~Background()
    {
        kill(m_id, SIGKILL);
        pclose(m_output);
    }

    Background(const Background&) = delete;
    Background& operator=(const Background&) = delete;

    /// Reads until the program prints this text; throws if it ends first.
    void Await(const std::string& text)
    {
        for (std::string printed; printed.find(text) == std::string::npos;)
        {
            const std::string line = ReadLine();
            if (line.empty())
            {
                Fail("expected ", Quote(text), " but got: ", printed);
            }
            printed += line;
        }
    }

  private:
    std::string ReadLine()
    {
        std::array<char, 1024> line{};
        return std::fgets(line.data(), line.size(), m_output) != nullptr ? line.data() : "";
    }

    FILE* m_output;
    pid_t m_id;
};

} // namespace ns3::vdb

#endif // VDB_BACKGROUND_H
