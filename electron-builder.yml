# Read by `npm run dist`, which chooses the Electron and the targets.
appId: invalid.roomtone.Roomtone
copyright: Copyright (c) The Roomtone authors
icon: assets/icon.svg
directories:
  output: release
publish: null
npmRebuild: false
electronLanguages: [en-US]

files:
  - dist
  - "!node_modules/koffi/{doc,lib,vendor,src/koffi/src/abi}"
  - "!node_modules/koffi/**/*.{cc,hh,inc,def}"
  - "!node_modules/@koromix/*/musl_*"
asarUnpack:
  - "**/*.node"
extraFiles:
  - { from: LICENSE, to: LICENSE.txt }
  - { from: dist/THIRD-PARTY-NOTICES.txt, to: THIRD-PARTY-NOTICES.txt }

electronFuses:
  # The command line and --headless are this Electron run as Node: see packaging/linux/roomtone.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  onlyLoadAppFromAsar: true
  enableEmbeddedAsarIntegrityValidation: true
  grantFileProtocolExtraPrivileges: false
  loadBrowserProcessSpecificV8Snapshot: false
  # There are no cookies, and this would ask the user to unlock a keyring.
  enableCookieEncryption: false

linux:
  executableName: roomtone-desktop
  category: AudioVideo;Audio;Mixer
  syncDesktopName: true
  extraFiles:
    - { from: packaging/linux/roomtone, to: roomtone }
appImage:
  # The default would switch the sandbox off everywhere.
  executableArgs: []

mac:
  category: public.app-category.music
  # There is no certificate, and Apple's processors run nothing unsigned.
  identity: "-"
  hardenedRuntime: false
