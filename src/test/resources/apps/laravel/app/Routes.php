<?php

namespace App;

use Illuminate\Support\Facades\{Crypt, DB, Route};
use Illuminate\Support\ServiceProvider;

class Routes extends ServiceProvider
{
    public function boot()
    {
        Route::get('/notes', fn () => DB::table('notes')->orderBy('id')->pluck('body')->implode(','));
        // Encryption fails without a usable APP_KEY.
        Route::get('/add/{body}', fn ($body) => DB::table('notes')->insertGetId(['body' => Crypt::decrypt(Crypt::encrypt($body))]));
    }
}
