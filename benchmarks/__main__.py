import argparse
from importlib import import_module

NAMES = ("speed", "search", "routes", "methods", "intervals", "reality", "schedules", "network")

if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks", description="Print them as Markdown.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}; or all")
    names = parser.parse_args().names
    if unknown := [name for name in names if name not in NAMES]:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(NAMES)}")
    for name in names or NAMES:
        import_module(f"benchmarks.{name}").main()
        print(flush=True)
