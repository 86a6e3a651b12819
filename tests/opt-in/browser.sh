#!/usr/bin/env bash
# Opens a batch report in headless Chromium, away from all other files, and asks what it shows.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh
# shellcheck source=tests/support/report.sh
. tests/support/report.sh

hostile='<img src=x onerror="alert(1)">&amp;'
write_sample_report "$SCRATCH"
cd "$SCRATCH" || exit
cp art/props/urn.obj "art/props/$hostile.obj"
rm art/art.json
"$BUILD/bin/tesskit" batch art -o build/art --report report.html
rm -r art build

cat report.html - >probed.html <<'END'
<script>
onload = () => {
  const page = document.documentElement, all = query => [...document.querySelectorAll(query)];
  const cards = all("article").sort((a, b) => a.offsetTop - b.offsetTop);
  const facts = [
    ...cards.map(card => `card ${encodeURI(card.querySelector("h2").firstChild.data)} ${card.querySelector(".status").innerText}`),
    `pictures ${all("img").filter(img => img.naturalWidth >= 192 && img.width > 100).length} of ${all("img").length}`,
    `fetched ${performance.getEntriesByType("resource").length}`,
    `overflow ${page.scrollWidth - page.clientWidth}`,
  ];
  document.body.textContent = `\n${facts.join("\n")}\n`;
};
</script>
END

the_page_is_whole_and_fits_a_width_of() {
    browse --window-size="$1,900" --dump-dom "file://$PWD/probed.html" |
        grep -E '^(card|pictures|fetched|overflow) ' | diff - <(
        cat <<'END'
card ruins/shard.obj failed
card ruins/urn.obj built
card props/%3Cimg%20src=x%20onerror=%22alert(1)%22%3E&amp;amp;.obj built
card props/urn.obj skipped
pictures 9 of 9
fetched 0
overflow 0
END
    )
}

check the_page_is_whole_and_fits_a_width_of 1280
check the_page_is_whole_and_fits_a_width_of 500
