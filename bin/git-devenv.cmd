@"%~dp0devenv.cmd" %*
