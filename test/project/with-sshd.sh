#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs a command with VDB_SSHD set to Debian's sshd. Installing that package would start a service,
# so it is only unpacked. Usage: with-sshd.sh COMMAND...

set -euo pipefail

work=$(mktemp -d /tmp/vdb-sshd.XXXXXX)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work" # Under root, the test starts sshd as a user without rights.
(
    cd "$work"
    apt-get -qq -o "APT::Sandbox::User=$(id -un)" download openssh-server libwrap0 libnss-wrapper
    for package in ./*.deb; do
        dpkg -x "$package" .
    done
)
VDB_SSHD=$work/usr/sbin/sshd "$@"
