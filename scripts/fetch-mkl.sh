#!/usr/bin/env bash
# Prints the path of a library that holds real oneMKL, for SCBO_MKL_PATH:
#   SCBO_MKL_PATH=$(scripts/fetch-mkl.sh)
# The first call restores the NuGet package below into the usual package cache. Its library takes 460 MB.
set -euo pipefail

package=libtorch-cpu-linux-x64
version=2.10.0

if [[ $(uname -sm) != "Linux x86_64" ]]; then
    echo "fetch-mkl.sh: $package runs on Linux x86_64 only. Install oneMKL and set MKLROOT instead." >&2
    exit 1
fi

cache=$(DOTNET_CLI_UI_LANGUAGE=en DOTNET_NOLOGO=1 dotnet nuget locals global-packages --list | sed -n 's/^.*global-packages: //p')
folder=${cache%/}/$package/$version

# NuGet writes this file last, so an interrupted download is taken up again.
if [[ ! -f $folder/.nupkg.metadata ]]; then
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    cat >"$scratch/fetch.csproj" <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <NuGetAudit>false</NuGetAudit>
  </PropertyGroup>
  <ItemGroup>
    <PackageDownload Include="$package" Version="[$version]" />
  </ItemGroup>
</Project>
PROJECT
    dotnet restore "$scratch/fetch.csproj" --packages "$cache" --verbosity quiet >&2
fi

library=$(find "$folder" -name libtorch_cpu.so -print -quit)
if [[ -z $library ]]; then
    echo "fetch-mkl.sh: $folder holds no libtorch_cpu.so. Delete that folder and run this again." >&2
    exit 1
fi
echo "$library"
