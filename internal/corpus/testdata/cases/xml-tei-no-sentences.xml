<text><p><w ana="#DT">The</w> <w ana="#NN">ferry</w> <w ana="#VBD">left</w> <w ana="#RB">early</w> <w ana="#.">.</w>
<w ana="#NNS">Gulls</w> <w ana="#VBD">followed</w> <w ana="#CD">1/2</w> <w ana="#DT">the</w> <w ana="#''">"</w> <w ana="#NN">boat</w> <w ana="##">#</w> <w ana="#IN">to</w> <w ana="#NNP">Oslo</w> <w ana="#.">.</w>
<w ana="#PRP">We</w> <w ana="#VBD">drank</w> <w ana="#NN">tea</w> <w ana="#,">,</w> <w ana="#VBD">did</w> <w ana="#RB">n't</w> <w ana="#:">;</w> <w ana="#VB">sleep</w> <w ana="#.">!</w>
</p></text>