function devenv {
    $file = [IO.Path]::GetTempFileName()
    $env:DEVENV_CD_FILE = $file
    try { & @LAUNCHER@ @args } finally { Remove-Item Env:DEVENV_CD_FILE }
    $target = Get-Content -Raw -Encoding UTF8 -LiteralPath $file
    Remove-Item -LiteralPath $file
    if ($target) { Set-Location -LiteralPath $target }
}
