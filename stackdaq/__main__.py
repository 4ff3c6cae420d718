from stackdaq.cli import main

main()
