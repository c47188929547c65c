# LOSSCOST_PROJECT names the project folder to load; the default is the current folder.
load_from:
  - python_module:
      module_name: losscost.pipelines.definitions
      location_name: losscost
