name: Release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read
jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    # The archives need the glibc of the system that builds them, so that is the oldest one supported.
    container:
      image: node:20-bookworm
      # The tests enter bare roots, and register qemu-user, in namespaces of their own.
      options: --init --privileged --shm-size=2g
    steps:
      - uses: actions/checkout@v4
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: |
          version=${GITHUB_REF_NAME#v}
          grep -F "\"$version\"" server/version.h
          grep -F "\"version\": \"$version\"" editors/vscode/package.json
          grep -Fx ";; Version: $version" editors/emacs/tagseek.el
          grep -Fx "## $version" CHANGELOG.md
      - name: Take the security fixes of the libraries that will be bundled
        run: apt-get update && apt-get upgrade -y
      - run: make test-dist
      - run: make vsix
      - run: make test-editors
      - run: make deb
        env:
          DEBFULLNAME: ${{ vars.DEBFULLNAME }}
          DEBEMAIL: ${{ vars.DEBEMAIL }}
      - name: Gather the files
        run: |
          mkdir build/release
          cp build/*.tar.gz build/*.vsix build/*.deb build/release
          cd build/release
          sha256sum -- * > ../SHA256SUMS
          mv ../SHA256SUMS .
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: build/release
          if-no-files-found: error
  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: release
          path: build/release
      - name: Draft the release, with its section of the changelog
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          awk -v version="${GITHUB_REF_NAME#v}" '/^## / { wanted = $2 == version; next } wanted' CHANGELOG.md > build/notes.md
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes-file build/notes.md build/release/*
