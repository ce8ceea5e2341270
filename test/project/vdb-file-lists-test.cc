// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include <filesystem>
#include <set>
#include <sstream>

namespace ns3::vdb
{

namespace
{

using Names = std::set<std::string>;

/// The words in a build file from `opening` to the next closing bracket.
Names
ReadList(const std::string& file, const std::string& opening)
{
    const std::string text = ReadBytes(GetSourcePath(file));
    const size_t first = text.find('\n' + opening) + 1 + opening.size();
    std::istringstream list(text.substr(first, text.find_first_of(")]", first) - first));
    Names names;
    for (std::string word; list >> word;)
    {
        const size_t start = word.find_first_not_of('"');
        names.insert(word.substr(start, word.find('"', start) - start));
    }
    return names;
}

Names
FindSources(const std::vector<std::string>& folders)
{
    Names names;
    for (const std::string& folder : folders)
    {
        for (const auto& entry :
             std::filesystem::recursive_directory_iterator(GetSourcePath(folder)))
        {
            if (entry.path().extension() == ".cc" && entry.path().parent_path().filename() != "cli")
            {
                names.insert(entry.path().lexically_relative(GetSourcePath("")));
            }
        }
    }
    return names;
}

} // namespace

TEST(FileLists, AreEqualInWscriptAndCMake)
{
    EXPECT_EQ(ReadList("wscript", "SOURCES = ["), ReadList("CMakeLists.txt", "set(vdb_sources"));
    EXPECT_EQ(ReadList("wscript", "HEADERS = ["), ReadList("CMakeLists.txt", "set(vdb_headers"));
    EXPECT_EQ(ReadList("wscript", "TEST_SOURCES = ["),
              ReadList("CMakeLists.txt", "set(vdb_test_sources"));
}

TEST(FileLists, HoldEverySourceAndExample)
{
    EXPECT_EQ(ReadList("wscript", "SOURCES = ["), FindSources({"model", "helper"}));
    for (const std::string& example : FindSources({"examples"}))
    {
        const auto name = testing::HasSubstr(std::filesystem::path(example).stem());
        EXPECT_THAT(ReadBytes(GetSourcePath("examples/wscript")), name);
        EXPECT_THAT(ReadBytes(GetSourcePath("examples/CMakeLists.txt")), name);
    }
}

} // namespace ns3::vdb
