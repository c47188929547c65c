from losscost.pipelines.cli import main

main()
